"""One file over HTTP, with retries, back-off and resumption."""

import os
import random
import re
import sys
import time
from contextlib import suppress
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import requests
import urllib3

import relaxplex
from relaxplex_harness.graphs.download.faults import SourceError
from relaxplex_harness.graphs.download.hosts import Host
from relaxplex_harness.graphs.download.partial import Partial
from relaxplex_harness.graphs.download.settings import Settings
from relaxplex_harness.graphs.download.silence import Silence

HOSTS_VARIABLE = "RELAXPLEX_DOWNLOAD_HOSTS"
_PASSING_STATUSES = (408, 425, 429, 500, 502, 503, 504)
_PROGRESS_SECONDS = 5


class _PassingError(SourceError):
    """Another attempt may succeed, after `wait` seconds if the server named a time."""

    def __init__(self, message: str, wait: float = 0.0, answered: bool = True) -> None:
        super().__init__(message)
        self.wait = wait
        self.answered = answered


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
    partial, silence = Partial(url, work), Silence(url, site, work)
    # The place is kept through the waits, so that a host's request for a pause also holds back the other jobs.
    with Host(url, work).connection(settings.connections_per_host):
        # A dead site must not cost each of a hundred graphs a time-out, even of those that waited for a place.
        if silence.rules_out_site:
            raise SourceError("not tried, since the site has just failed to answer for other graphs")
        attempts = 1 if silence.began else settings.attempts
        failures, furthest = 0, partial.resumable_bytes
        while True:
            try:
                _attempt(url, partial, limit, settings.timeout_seconds)
            except _PassingError as fault:
                if fault.answered:
                    attempts = settings.attempts
                    silence.end()
                # A transfer that keeps getting further is worth any number of attempts.
                failures = 0 if partial.resumable_bytes > furthest else failures + 1
                furthest = max(furthest, partial.resumable_bytes)
                if failures >= attempts:
                    if not fault.answered:
                        silence.add(url)
                    raise
                _wait(url, fault, failures, settings)
            except SourceError:
                silence.end()
                raise
            else:
                silence.end()
                partial.complete(target)
                return


def _wait(url: str, fault: _PassingError, failures: int, settings: Settings) -> None:
    if fault.wait > settings.max_wait_seconds:
        raise SourceError(f"{fault}, and it asks for a wait of {fault.wait:.0f} s")
    backoff = settings.backoff_seconds * 2 ** min(max(failures - 1, 0), 30) * random.uniform(1, 1.25)
    seconds = max(fault.wait, min(backoff, settings.max_wait_seconds))
    say(f"{url}: {fault}; trying again in {seconds:.1f} s")
    time.sleep(seconds)


def _attempt(url: str, partial: Partial, limit: int, timeout: float) -> None:
    start = partial.resumable_bytes
    headers = {"User-Agent": f"relaxplex/{relaxplex.__version__}", "Accept-Encoding": "identity"}
    if start:
        headers |= {"Range": f"bytes={start}-", "If-Range": str(partial.validator)}
    try:
        with _Session() as session, session.get(url, headers=headers, stream=True, timeout=timeout) as response:
            _receive(url, response, partial, _total_bytes(response, partial, start), limit)
    except requests.exceptions.SSLError as fault:
        raise _PassingError(f"no secure connection ({fault})", answered=False) from None
    except (requests.Timeout, urllib3.exceptions.ReadTimeoutError):
        raise _PassingError(f"no answer in {timeout:g} s", answered=False) from None
    except requests.ConnectionError:
        raise _PassingError("no connection", answered=False) from None
    except (requests.RequestException, ValueError) as fault:
        raise SourceError(str(fault)) from None
    except urllib3.exceptions.HTTPError:
        raise _PassingError("the transfer broke off") from None


def _total_bytes(response: requests.Response, partial: Partial, start: int) -> int | None:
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
        raise _PassingError("the transfer could not be resumed")
    message = f"HTTP {status} {response.reason}"
    if status in _PASSING_STATUSES:
        raise _PassingError(message, _seconds_until(headers.get("Retry-After", "")))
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


def _receive(url: str, response: requests.Response, partial: Partial, total: int | None, limit: int) -> None:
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
            raise _PassingError("the transfer broke off")
