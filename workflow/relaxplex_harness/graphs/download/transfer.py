"""One file over HTTP, with retries, back-off and resumption."""

import json
import os
import platform
import random
import re
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from email.utils import parsedate_to_datetime
from itertools import cycle
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import requests
import urllib3

import relaxplex
from relaxplex_harness.config.downloads import Settings
from relaxplex_harness.config.experiment import LAUNCH_VARIABLE
from relaxplex_harness.files import digest, file_name, write_atomically
from relaxplex_harness.graphs.download.sources import SourceError
from relaxplex_harness.locks import hold

_PARTIAL_FORMAT_VERSION = 1
SKIP_SITE_SECONDS = 600
HOSTS_VARIABLE = "RELAXPLEX_DOWNLOAD_HOSTS"
_TRANSIENT_STATUSES = (408, 425, 429, 500, 502, 503, 504)
_PROGRESS_SECONDS = 5


class PartialDownload:
    """It outlives its process, so that the next launch can resume it."""

    def __init__(self, url: str, folder: Path) -> None:
        self.path = folder / f"{digest(url)}.part"
        self._note = self.path.with_suffix(".json")

    @property
    def validator(self) -> str | None:
        """The server's ETag or date for the bytes so far. Without one, the rest might come from another file."""
        with suppress(OSError, ValueError, KeyError):
            note = json.loads(self._note.read_bytes())
            if note["format_version"] == _PARTIAL_FORMAT_VERSION:
                return note["validator"]
        return None

    @property
    def resumable_bytes(self) -> int:
        return self.path.stat().st_size if self.validator and self.path.exists() else 0

    def restart(self, validator: str | None) -> None:
        self.discard()
        write_atomically(self._note, json.dumps({"format_version": _PARTIAL_FORMAT_VERSION, "validator": validator}))

    def complete(self, target: Path) -> None:
        self.path.replace(target)
        self.discard()

    def discard(self) -> None:
        self.path.unlink(missing_ok=True)
        self._note.unlink(missing_ok=True)


class _Outage:
    """A site that does not respond, as the jobs of one launch on one machine have found it."""

    def __init__(self, url: str, site: str, folder: Path) -> None:
        # A compute node may lack the network that the login node has.
        scope = [os.environ.get(LAUNCH_VARIABLE), platform.node(), site, urlsplit(url).netloc]
        self._path = folder / f"{digest(scope)}.silent"

    @property
    def began(self) -> bool:
        """Whether the last download from the site got no answer."""
        return self._path.exists()

    @property
    def rules_out_site(self) -> bool:
        """One file may hang by itself, so it takes two. A call outside a launch always asks."""
        try:
            files, age = set(self._path.read_bytes().split()), time.time() - self._path.stat().st_mtime
        except FileNotFoundError:
            return False
        return LAUNCH_VARIABLE in os.environ and len(files) > 1 and age < SKIP_SITE_SECONDS

    def add(self, url: str) -> None:
        with self._path.open("a", encoding="utf-8") as file:
            file.write(f"{digest(url)}\n")

    def end(self) -> None:
        self._path.unlink(missing_ok=True)


class _TransientError(SourceError):
    """Another attempt may succeed, after `wait` seconds if the server named a time."""

    def __init__(self, message: str, wait: float = 0.0, responded: bool = True) -> None:
        super().__init__(message)
        self.wait = wait
        self.responded = responded


class _Session(requests.Session):
    def send(self, request: requests.PreparedRequest, **options: Any) -> requests.Response:
        """Every request passes here, redirected ones too."""
        allowed, host = os.environ.get(HOSTS_VARIABLE), urlsplit(request.url).hostname
        if allowed is not None and host not in allowed.lower().replace(",", " ").split():
            raise SourceError(f"{host} is not in {HOSTS_VARIABLE}")
        return super().send(request, **options)


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def download(url: str, target: Path, work: Path, limit: int, settings: Settings, site: str = "") -> None:
    """Put the whole file at `target`, or raise SourceError. `work` is the folder that all jobs share."""
    partial, outage = PartialDownload(url, work), _Outage(url, site, work)
    # The slot is kept through the waits, so that a host's request for a pause also holds back the other jobs.
    with _connection_slot(url, work, settings.connections_per_host):
        # A dead site must not cost each of a hundred graphs a time-out, even of those that waited for a slot.
        if outage.rules_out_site:
            raise SourceError("not tried, since the site has just failed to answer for other graphs")
        attempts = 1 if outage.began else settings.attempts
        failures, furthest = 0, partial.resumable_bytes
        while True:
            try:
                _attempt(url, partial, limit, settings.timeout_seconds)
            except _TransientError as fault:
                if fault.responded:
                    attempts = settings.attempts
                    outage.end()
                # A transfer that keeps getting further is worth any number of attempts.
                failures = 0 if partial.resumable_bytes > furthest else failures + 1
                furthest = max(furthest, partial.resumable_bytes)
                if failures >= attempts:
                    if not fault.responded:
                        outage.add(url)
                    raise
                _wait(url, fault, failures, settings)
            except SourceError:
                outage.end()
                raise
            else:
                outage.end()
                partial.complete(target)
                return


def _wait(url: str, fault: _TransientError, failures: int, settings: Settings) -> None:
    if fault.wait > settings.max_wait_seconds:
        raise SourceError(f"{fault}, and it asks for a wait of {fault.wait:.0f} s")
    backoff = settings.backoff_seconds * 2 ** min(max(failures - 1, 0), 30) * random.uniform(1, 1.25)
    seconds = max(fault.wait, min(backoff, settings.max_wait_seconds))
    say(f"{url}: {fault}; trying again in {seconds:.1f} s")
    time.sleep(seconds)


def _attempt(url: str, partial: PartialDownload, limit: int, timeout: float) -> None:
    start = partial.resumable_bytes
    headers = {"User-Agent": f"relaxplex/{relaxplex.__version__}", "Accept-Encoding": "identity"}
    if start:
        headers |= {"Range": f"bytes={start}-", "If-Range": str(partial.validator)}
    try:
        with _Session() as session, session.get(url, headers=headers, stream=True, timeout=timeout) as response:
            _receive(url, response, partial, _total_bytes(response, partial, start), limit)
    except requests.exceptions.SSLError as fault:
        raise _TransientError(f"no secure connection ({fault})", responded=False) from None
    except (requests.Timeout, urllib3.exceptions.ReadTimeoutError):
        raise _TransientError(f"no answer in {timeout:g} s", responded=False) from None
    except requests.ConnectionError:
        raise _TransientError("no connection", responded=False) from None
    except (requests.RequestException, ValueError) as fault:
        raise SourceError(str(fault)) from None
    except urllib3.exceptions.HTTPError:
        raise _TransientError("the transfer broke off") from None


def _total_bytes(response: requests.Response, partial: PartialDownload, start: int) -> int | None:
    """The whole file's length, if the server gives it. Leaves `partial` ready for the response's bytes."""
    status, headers = response.status_code, response.headers
    if status == 200:
        partial.restart(_validator(response))
        return int(length) if (length := headers.get("Content-Length", "")).isdecimal() else None
    if status in (206, 416):
        span = re.fullmatch(r"bytes (\d+)-\d+/(\d+)", headers.get("Content-Range", ""))
        if start and span and int(span[1]) == start and _validator(response) in (None, partial.validator):
            return int(span[2])
        partial.discard()
        raise _TransientError("the transfer could not be resumed")
    message = f"HTTP {status} {response.reason}"
    if status in _TRANSIENT_STATUSES:
        raise _TransientError(message, _seconds_until(headers.get("Retry-After", "")))
    raise SourceError(message)


def _validator(response: requests.Response) -> str | None:
    tag = response.headers.get("ETag")
    return tag if tag and not tag.startswith("W/") else response.headers.get("Last-Modified")


def _seconds_until(retry_after: str) -> float:
    if retry_after.strip().isdecimal():
        return float(retry_after)
    with suppress(ValueError, OverflowError):
        return parsedate_to_datetime(retry_after).timestamp() - time.time()
    return 0.0


def _receive(url: str, response: requests.Response, partial: PartialDownload, total: int | None, limit: int) -> None:
    next_report = 0.0
    with partial.path.open("ab") as file:
        # Ranges count bytes as they are sent, so a compressed response is stored as it is and unpacked later.
        for chunk in response.raw.stream(1 << 16, decode_content=False):
            if max(total or 0, file.tell() + len(chunk)) > limit:
                partial.discard()
                raise SourceError(f"it has more than {limit:,} bytes, too much for this graph")
            file.write(chunk)
            if time.monotonic() >= next_report:
                say(f"{url}: {file.tell() / 1e6:,.1f}{f' of {total / 1e6:,.1f}' if total else ''} MB")
                next_report = time.monotonic() + _PROGRESS_SECONDS
        file.flush()
        os.fsync(file.fileno())
        if total not in (None, file.tell()):
            raise _TransientError("the transfer broke off")


@contextmanager
def _connection_slot(url: str, folder: Path, count: int) -> Iterator[None]:
    """Wait for one of the `count` connections that all jobs together may have to a host. A killed job frees its own."""
    locks = folder / f"{file_name(urlsplit(url).netloc.rpartition('@')[2])}.lock"
    with ExitStack() as stack:
        for slot in cycle(range(count)):
            try:
                stack.enter_context(hold(locks, str(slot), wait=False))
                break
            except BlockingIOError:
                time.sleep(0.1 / count)
        yield
