"""Where the files of the workflow are: beside this package in a checkout, inside it once installed."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
ROOT = _PACKAGE / "files_for_init" if (_PACKAGE / "files_for_init").is_dir() else _PACKAGE.parents[1]
SNAKEFILE = str(ROOT / "workflow/Snakefile")
"""For `include:` or `module`. Users' folders import this name."""
