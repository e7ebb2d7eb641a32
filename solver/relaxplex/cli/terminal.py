"""What the commands share: messages on standard error, and waiting in a way that Ctrl-C can end."""

import logging
import re
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from functools import cache
from typing import TypeVar

import click

from relaxplex.io.common.escaping import printable
from relaxplex.runtime.threads import start_thread

Value = TypeVar("Value")


def say(message: str) -> None:
    """A message may quote a file, which must not be able to steer the terminal."""
    text = "".join(part if part in "\n\t" else printable(part) for part in re.split("([\n\t])", message))
    # Looked up at each call: a live display replaces sys.stderr, to keep messages above itself.
    print(f"relaxplex: {text}", file=sys.stderr, flush=True)


def show_fields(fields: dict[str, object]) -> None:
    width = max(map(len, fields)) + 2
    for name, value in fields.items():
        click.echo(f"{name:<{width}}{printable(value)}")


class _Notices(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        # Each thing is said once.
        self._say = cache(say)

    def emit(self, record: logging.LogRecord) -> None:
        notice = record.getMessage()
        if notice == "compiling relaxplex.runtime.user_code":
            notice = "compiling your function"
        elif record.name == "relaxplex.runtime.jit":
            notice = "compiling the solver for this machine; later runs reuse it, and 'relaxplex compile' does it ahead"
        self._say(notice)


@contextmanager
def pass_on_notices() -> Iterator[None]:
    """Tell the user when the library stops to compile, or makes do with fewer threads."""
    log, notices = logging.getLogger("relaxplex.runtime"), _Notices()
    log.setLevel(logging.INFO)
    log.addHandler(notices)
    try:
        yield
    finally:
        log.removeHandler(notices)


@contextmanager
def activity(text: str) -> Iterator[Callable[[str], None]]:
    """On a terminal, a line with a spinner and the time, which is removed afterwards. Yields a way to reword it."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = SpinnerColumn(), TextColumn("{task.description}", markup=False), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as display:
        task = display.add_task(printable(text), total=None)
        yield lambda wording: display.update(task, description=wording)


def interruptible(text: str, work: Callable[[], Value]) -> Value:
    """Do `work` on another thread. Imports, the compiler and long sorts would each delay Ctrl-C, or swallow it."""
    outcome: Future[Value] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as failure:
            outcome.set_exception(failure)

    with activity(text):
        thread = start_thread(run)
        # A signal that another thread takes does not end an untimed wait.
        while not outcome.done():
            thread.join(0.05)
        return outcome.result()
