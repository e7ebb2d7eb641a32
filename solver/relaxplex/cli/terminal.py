"""What the commands share: messages on standard error, and waiting in a way that Ctrl-C can end."""

import logging
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from typing import TypeVar

import click

Value = TypeVar("Value")


def say(message: str) -> None:
    # Looked up at each call: a live display replaces sys.stderr, to keep messages above itself.
    print(f"relaxplex: {message}", file=sys.stderr, flush=True)


def printable(label: object) -> str:
    """A label from a file must not be able to steer the terminal."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in str(label))


def show_fields(fields: dict[str, object]) -> None:
    width = max(map(len, fields)) + 2
    for name, value in fields.items():
        click.echo(f"{name:<{width}}{value}")


class _CompilationNotice(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self._announced: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        part = "graph input and output" if "relaxplex.graph" in record.getMessage() else "the solver"
        if part not in self._announced:
            self._announced.add(part)
            say(f"compiling {part} for this machine; later runs reuse it")


@contextmanager
def announce_compilation() -> Iterator[None]:
    log, notice = logging.getLogger("relaxplex.jit"), _CompilationNotice()
    log.setLevel(logging.INFO)
    log.addHandler(notice)
    try:
        yield
    finally:
        log.removeHandler(notice)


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
        task = display.add_task(text, total=None)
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
        thread = threading.Thread(target=run, daemon=True)
        thread.start()
        # A signal that another thread takes does not end an untimed wait.
        while not outcome.done():
            thread.join(0.05)
        return outcome.result()
