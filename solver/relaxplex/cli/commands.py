"""The group of commands, and what becomes of their errors."""

from functools import cache
from typing import Any

import click

import relaxplex
from relaxplex.cli import BAD_INPUT, FAILED, OUT_OF_MEMORY, solve, verify
from relaxplex.cli.check_bound import check_bound
from relaxplex.cli.compile import compile_ahead
from relaxplex.cli.convert import convert
from relaxplex.cli.info import info
from relaxplex.cli.listing import list_kplexes
from relaxplex.cli.terminal import pass_on_notices, say
from relaxplex.cli.tightness import tightness
from relaxplex.errors import RelaxplexError, WrongAnswerError
from relaxplex.runtime.threads import address_room, require_room

_LIBRARY_BYTES = 410 << 20
_EXAMPLES = """\b
Examples:
  relaxplex solve friends.csv -k 2
  relaxplex solve keller4.clq -k 2-4 --time-limit 60 --json
  relaxplex list friends.csv -k 2 --min-size 4
  relaxplex info web.mtx.gz
"""


@cache
def _entry_points() -> dict[str, Any]:
    from importlib.metadata import entry_points  # It is slow to load, and our own commands can do without.

    return {entry.name: entry for entry in entry_points(group="relaxplex.commands")}


class _Commands(click.Group):
    """Other packages, such as the harness, add commands by entry points. Each is loaded only when it is needed."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted({*self.commands, *_entry_points()})

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in self.commands:
            return self.commands[cmd_name]
        return _entry_points()[cmd_name].load() if cmd_name in _entry_points() else None


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog=_EXAMPLES,
    invoke_without_command=True,
)
@click.version_option(relaxplex.__version__, prog_name="relaxplex", message="%(prog)s %(version)s")
@click.pass_context
def commands(context: click.Context) -> None:
    """Find a largest k-plex of a graph: a set in which each member misses at most k members, itself included."""
    if context.invoked_subcommand is None:
        click.echo(context.get_help())
    else:
        require_room(_LIBRARY_BYTES, "loading NumPy and numba")


for _command in (solve.solve, solve.algorithms, verify.verify, info, convert, compile_ahead, check_bound, tightness):
    commands.add_command(_command)
commands.add_command(list_kplexes)


def run(arguments: list[str] | None) -> int:
    """Run a command line. Returns the exit code."""
    try:
        with pass_on_notices():
            return commands.main(arguments, "relaxplex", standalone_mode=False) or 0
    except click.Abort:
        raise KeyboardInterrupt from None
    except click.UsageError as error:
        command = error.ctx.command_path if error.ctx else "relaxplex"
        say(f"error: {error.format_message()} See '{command} --help'.")
        return BAD_INPUT
    except click.ClickException as error:
        say(f"error: {error.format_message()}")
        return BAD_INPUT
    except MemoryError as error:
        say(f"out of memory: {str(error) or 'an allocation failed'}")
        return OUT_OF_MEMORY
    except ImportError as error:
        # A library that cannot be mapped is reported as one that cannot be imported.
        if address_room() > _LIBRARY_BYTES:
            raise
        say(f"out of memory: {error}; raise the limit of ulimit -v or -d")
        return OUT_OF_MEMORY
    except WrongAnswerError as error:
        say(f"internal error: the solver's answer failed its check ({error}); please report this")
        return FAILED
    except (RelaxplexError, OSError) as error:
        say(f"error: {error}")
        return BAD_INPUT
