"""`relaxplex init`, `merge` and `publish`. The command finds them by the entry points in pyproject.toml.

Its help loads this module, so it must start quickly, and on any system.
"""

from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import click

from relaxplex.errors import ArgumentError
from relaxplex.runtime.files import replacing
from relaxplex.variants import AUTO, find_variant
from relaxplex_harness import template
from relaxplex_harness.config.experiment import PUBLISHED_NAME, Experiment
from relaxplex_harness.records.merge import merge_records

_FILES = {"Snakefile": "workflow/thin.smk", "config.yaml": "config.yaml", "environment.yml": "environment.yml"}
_FOLDERS = ("profiles", "workflow/presets")


@click.command(epilog="\b\nExample:\n  relaxplex init study --preset quick")
@click.argument("directory", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
@click.option("--preset", metavar="NAME", help="Start from this experiment, such as quick, instead of the paper's.")
def init(directory: Path, preset: str | None) -> None:
    """Make a Snakemake folder for running experiments."""
    # It gets the user's settings alone, and the rules stay in the installed package. No existing file is changed.
    sources = {Path(name): template.ROOT / source for name, source in _FILES.items()}
    for folder in _FOLDERS:
        found = (path for path in (template.ROOT / folder).rglob("*") if path.is_file())
        sources |= {path.relative_to(template.ROOT): path for path in found}
    if preset is not None:
        sources[Path("config.yaml")] = _preset(preset)
    try:
        for name, source in sources.items():
            if (directory / name).exists() and (directory / name).read_bytes() != source.read_bytes():
                raise ArgumentError(f"{directory / name} exists and differs; move it away, or choose another folder")
        for name, source in sources.items():
            if not (directory / name).exists():
                _copy(source, directory / name)
    except OSError as fault:
        raise ArgumentError(f"cannot write {fault.filename or directory}: {fault.strerror}") from None


def _preset(name: str) -> Path:
    from relaxplex_harness.config.build import unknown  # It loads jsonschema.

    presets = {path.stem: path for path in sorted((template.ROOT / "workflow/presets").glob("*.yaml"))}
    presets["paper"] = template.ROOT / "config.yaml"
    if name not in presets:
        raise unknown("preset", name, presets)
    return presets[name]


def _copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    target.write_bytes(contents := source.read_bytes())
    # Installers do not all keep the mode of a package's data files.
    if contents.startswith(b"#!"):
        target.chmod(target.stat().st_mode | 0o111)


@click.command(short_help="Bring in the records that other machines have made.")
@click.argument("sources", nargs=-1, type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--published", metavar="NAME", multiple=True, help="Take our published runs of this variant. Repeatable.")
@click.option("--into", required=True, type=click.Path(file_okay=False, path_type=Path), help="results/<name> here.")
def merge(sources: tuple[Path, ...], published: tuple[str, ...], into: Path) -> None:
    """Copy the records of SOURCES, each a results/<name> folder from another machine, or results/measured."""
    variants = [find_variant(name).name for name in published]
    if not sources and not variants:
        raise click.UsageError("name a folder of results, or a variant with --published")
    if AUTO.name in variants:
        raise ArgumentError("the published runs of auto count only for the source that made them; run it here")
    for source in sources:
        if not (source / "records").is_dir() and not (source / "runs.csv").exists():
            raise click.UsageError(f"{source} has no folder of records; name the experiment's folder, results/<name>")
    counts = merge_records(sources, into, variants)
    click.echo(f"{counts['copied']:,} records copied, {counts['already there']:,} already there")


@click.command(short_help="Copy an experiment's tables and figures to be committed.")
@click.argument("name")
@click.option("--part", type=click.Choice(["table1"]), help="Put them in a subfolder of this name.")
@click.option("--tightness", is_flag=True, help="Take only the table and figure of the bounds' tightness.")
def publish(name: str, part: str | None, tightness: bool = False) -> None:
    """Copy the tables and figures of the experiment NAME to results/measured and figures/measured."""
    from relaxplex_harness.report import outside_evidence, redraw  # They load pandas.

    if tightness:
        _publish_tightness(name, part)
        return
    experiment = _finished_experiment(name)
    edited = {"experiment.yaml": replace(experiment, graph_dirs=[], download={}).dumps().encode()}
    evidence = outside_evidence.read_outside_evidence(Path("results", PUBLISHED_NAME, "best_known.csv"))
    if evidence is not None and not part:
        edited["best_known.csv"] = redraw.best_known_file(experiment.results_dir, evidence)
    obsolete: list[Path] = []
    # No published file is replaced before all new ones are written, and none is deleted before that.
    with ExitStack() as drafts:
        for source in (experiment.results_dir, experiment.figures_dir):
            target = source.with_name(PUBLISHED_NAME) / (part or "")
            target.mkdir(parents=True, exist_ok=True)
            for file in _files(source):
                draft = drafts.enter_context(replacing(target / file.name))
                draft.write(edited.get(file.name) or file.read_bytes())
                draft.flush()
            # The published tightness may be that of another experiment.
            others = (file for file in _files(target) if not file.name.startswith("tightness"))
            obsolete += [file for file in others if not (source / file.name).exists()]
            click.echo(f"{source} -> {target}")
    for file in obsolete:
        file.unlink()
    if evidence is not None:
        # The experiment's own report knows neither the separate proofs nor the other part.
        redraw.redraw()


def _publish_tightness(name: str, part: str | None) -> None:
    """It needs no run. A launch deletes the table when it is out of date."""
    from relaxplex_harness.report import markup, tightness

    source = Path("results", name, "tightness.csv")
    if name == PUBLISHED_NAME or not source.exists():
        raise click.ClickException(f"no experiment called {name} has measured tightness here; run that target first")
    tables, figures = (Path(top, PUBLISHED_NAME, part or "") for top in ("results", "figures"))
    tables.mkdir(parents=True, exist_ok=True)
    markup.write_csv(target := tables / source.name, tightness.banded(tightness.read_table(source)))
    tightness.write_figure(tightness.read_table(target), figures)
    click.echo(f"{source} -> {target}, and its figure in {figures}")


def _finished_experiment(name: str) -> Experiment:
    from relaxplex_harness.launching.launch import SUMMARY_NAME, Launch  # Its locks need POSIX.

    summary = Path("results", name, SUMMARY_NAME)
    if name == PUBLISHED_NAME or not summary.exists():
        raise click.ClickException(f"no experiment called {name} has finished here")
    experiment = Experiment.load(summary)
    if Launch(experiment).has_work():
        raise click.ClickException(f"{name} has jobs left or new records; run it again first")
    checked = experiment.results_dir / ".runs_agree"
    if not checked.exists() or checked.stat().st_mtime < summary.stat().st_mtime:
        raise click.ClickException(f"the tables of {name} are out of date, or its runs disagree; run it again first")
    return experiment


def _files(folder: Path) -> list[Path]:
    """Folders are left alone: records are not published, and another part may lie in the target."""
    return [path for path in folder.iterdir() if path.is_file() and not path.name.startswith(".")]
