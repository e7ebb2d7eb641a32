"""`relaxplex init`: a folder with the user's settings alone. The rules stay in the installed package."""

from pathlib import Path

from relaxplex.errors import ArgumentError
from relaxplex_harness import template
from relaxplex_harness.config.validation import unknown

_FILES = {"Snakefile": "workflow/thin.smk", "config.yaml": "config.yaml", "environment.yml": "environment.yml"}
_FOLDERS = ("profiles", "workflow/presets")


def init_workflow(directory: Path, preset: str | None) -> None:
    """Write the folder, with a preset as its config.yaml if one is named. No existing file is changed."""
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
            _copy(source, directory / name)
    except OSError as fault:
        raise ArgumentError(f"cannot write {fault.filename or directory}: {fault.strerror}") from None


def _preset(name: str) -> Path:
    presets = {path.stem: path for path in sorted((template.ROOT / "workflow/presets").glob("*.yaml"))}
    presets["paper"] = template.ROOT / "config.yaml"
    if name not in presets:
        raise unknown("preset", name, presets)
    return presets[name]


def _copy(source: Path, target: Path) -> None:
    if target.exists():
        return
    contents = source.read_bytes()
    target.parent.mkdir(parents=True, exist_ok=True)
    target.write_bytes(contents)
    # Installers do not all keep the mode of a package's data files.
    if contents.startswith(b"#!"):
        target.chmod(target.stat().st_mode | 0o111)
