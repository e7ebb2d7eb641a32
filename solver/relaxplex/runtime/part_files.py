"""Part files: new content waits in one until it is whole. Only SIGKILL or a crash leaves one behind."""

import os
import secrets
import shutil
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import BinaryIO

_ENDING_SIGNALS = [number for number in signal.Signals if number.name in ("SIGTERM", "SIGHUP", "SIGQUIT", "SIGXCPU")]
_in_use: set[str] = set()


@contextmanager
def part_file(folder: str, private: bool) -> Iterator[BinaryIO]:
    """A new file in `folder`, which is removed at the end unless it has been renamed."""
    path = os.path.join(folder, f".relaxplex-{secrets.token_hex(8)}.part")
    with _removal_on_signals():
        try:
            _in_use.add(path)
            with open(path, "xb", opener=partial(os.open, mode=0o600 if private else 0o666)) as file:
                yield file
        finally:
            _remove(path)


def copy_access(model: str, path: str) -> None:
    """Give `path` the owner, group, mode and access list of `model`, or raise OSError."""
    wanted, held = os.stat(model), os.stat(path)
    if (wanted.st_uid, wanted.st_gid) != (held.st_uid, held.st_gid):
        os.chown(path, wanted.st_uid, wanted.st_gid)
    # The folder may have handed down an access list that the model does not have.
    with suppress(AttributeError, OSError):
        os.removexattr(path, "system.posix_acl_access")
    shutil.copystat(model, path)
    os.utime(path)


def _remove(path: str) -> None:
    with suppress(OSError):
        os.unlink(path)
    _in_use.discard(path)


@contextmanager
def _removal_on_signals() -> Iterator[None]:
    """A signal that the program handles or ignores is left to it. Only the main thread can set a handler."""
    in_main = threading.current_thread() is threading.main_thread()
    taken = [number for number in _ENDING_SIGNALS if in_main and signal.getsignal(number) == signal.SIG_DFL]
    try:
        for number in taken:
            signal.signal(number, _remove_all_and_end)
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)


def _remove_all_and_end(number: int, _: object) -> None:
    for path in list(_in_use):
        _remove(path)
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)
    # The first process of a container survives that.
    os._exit(128 + number)
