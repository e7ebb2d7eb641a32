"""The command-line options that the benchmarks share."""

from collections.abc import Callable, Sequence
from fnmatch import fnmatchcase
from functools import wraps
from pathlib import Path

import click

from benchmarks.reference import Reference
from relaxplex.variants import find_variant

FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)
SETTINGS = {"show_default": True, "help_option_names": ["-h", "--help"]}
SECONDS = click.FloatRange(0, min_open=True)


def variant_name(name: str) -> str:
    """For an option's type. Click reports the ValueError of an unknown name."""
    return find_variant(name).name


def _checkout(path: str) -> Path:
    """Otherwise the installed version would be measured against itself."""
    if not Path(path, "solver/relaxplex").is_dir():
        raise ValueError(f"{path} is no checkout: it has no solver/relaxplex")
    return Path(path)


def reference(command: Callable[..., None]) -> Callable[..., None]:
    """Two options, which reach the command as one `Reference`."""

    @click.option(
        "--graph-dir",
        "graph_dirs",
        type=FOLDER,
        multiple=True,
        help="A folder of graph files, searched by name. Those that the workflow has stored are found too.",
    )
    @click.option(
        "--reference",
        "folder",
        type=FOLDER,
        help="A folder with graphs/ and its own tables in reference/. Default: `shared` beside the checkout, if any.",
    )
    @wraps(command)
    def joined(graph_dirs: tuple[Path, ...], folder: Path | None, **others: object) -> None:
        shared = Path(__file__).resolve().parents[2] / "shared"
        if not folder and not graph_dirs and (shared / "graphs/catalogue.csv").exists():
            folder = shared
        command(reference=Reference(folder, graph_dirs), **others)

    return joined


algorithm = click.option("-a", "--algorithm", type=variant_name, default="auto", help="Our algorithm.")
graphs = click.option("-g", "--graph", "graphs", multiple=True, help="Only these graphs; wildcards work.")
k_values = click.option("-k", "k_values", type=click.IntRange(1), multiple=True, help="Only these k.")
seed = click.option("--renumber", "seed", type=click.IntRange(0), help="Run copies shuffled with this seed.")
seeds = click.option(
    "--renumber", "seeds", type=click.IntRange(0), multiple=True, help="Run a copy shuffled with this seed."
)
instances = click.option(
    "--instance", "others", type=(str, click.IntRange(1)), multiple=True, help="GRAPH K, in place of the suite."
)
beside = click.option("--beside", type=_checkout, metavar="FOLDER", help="A checkout of another version.")
peers = click.option("--peers", type=FOLDER, help="A folder of programs named as in benchmarks/peers.yaml.")
jobs = click.option("-j", "--jobs", type=click.IntRange(1), default=1, help="Instances to run at a time.")
csv_path = click.option(
    "--csv", "csv_path", type=click.Path(dir_okay=False, path_type=Path), help="Write the rows here."
)


def wanted(value: object, patterns: Sequence[object]) -> bool:
    """Whether the value passes a filter, in any letter case. An empty filter passes all."""
    return not patterns or any(fnmatchcase(str(value).lower(), str(pattern).lower()) for pattern in patterns)


def require_peers(folder: Path | None, names: set[str]) -> None:
    """A missing peer would flatter us, so it stops the benchmark before it starts."""
    if folder is not None and (missing := sorted(name for name in names if not (folder / name).is_file())):
        raise click.UsageError(f"{folder} has no program named {', '.join(missing)}")
