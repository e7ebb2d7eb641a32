"""The `relaxplex` command. Nothing heavy is imported until a command runs, so that help appears at once."""

import io
import os
import sys
import threading
from typing import NoReturn

import click

import relaxplex
from relaxplex.cli import files, solve, verify
from relaxplex.cli.terminal import BAD_INPUT, FAILED, INTERRUPTED, OUT_OF_MEMORY, announce_compilation, say
from relaxplex.errors import RelaxplexError, WrongAnswerError

_EXAMPLES = """\b
Examples:
  relaxplex solve friends.csv -k 2
  relaxplex solve keller4.clq -k 2-4 --time-limit 60 --json
  relaxplex info web.mtx.gz
"""


@click.group(context_settings={"help_option_names": ["-h", "--help"]}, epilog=_EXAMPLES, invoke_without_command=True)
@click.version_option(relaxplex.__version__, prog_name="relaxplex", message="%(prog)s %(version)s")
@click.pass_context
def commands(context: click.Context) -> None:
    """Find a largest k-plex of a graph: a set in which each member misses at most k members, itself included."""
    if context.invoked_subcommand is None:
        click.echo(context.get_help())


for _command in (solve.solve, solve.algorithms, verify.verify, files.info, files.convert, files.init):
    commands.add_command(_command)


def main(arguments: list[str] | None = None) -> NoReturn:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    code = _run(arguments)
    if code == INTERRUPTED and threading.active_count() > 1:
        # A thread may still be inside the compiler, which can crash if the interpreter is taken down around it.
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(code)
    sys.exit(code)


def _run(arguments: list[str] | None) -> int:
    try:
        with announce_compilation():
            return commands.main(arguments, "relaxplex", standalone_mode=False) or 0
    except (click.Abort, KeyboardInterrupt):
        say("interrupted")
        return INTERRUPTED
    except click.UsageError as error:
        command = error.ctx.command_path if error.ctx else "relaxplex"
        say(f"error: {error.format_message()} See '{command} --help'.")
        return BAD_INPUT
    except MemoryError as error:
        say(f"out of memory: {str(error) or 'an allocation failed'}")
        return OUT_OF_MEMORY
    except WrongAnswerError as error:
        say(f"internal error: the solver's answer failed its check ({error}); please report this")
        return FAILED
    except (RelaxplexError, OSError) as error:
        say(f"error: {error}")
        return BAD_INPUT
