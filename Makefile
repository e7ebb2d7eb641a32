# Each target sets up the environment that it needs, given Python 3.11 or later.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.installed
CORES ?= all

.PHONY: quick figures test test-all lint format bench bench-auto install clean

## The paper's kind of table and figures from a small preset, offline.
quick: $(READY)
	$(BIN)/snakemake --cores $(CORES) --configfile workflow/presets/quick.yaml

## Redraw results/measured and figures/measured from the committed runs, offline.
figures: $(READY)
	$(BIN)/python -m relaxplex_harness.report.redraw

test: $(READY)
	$(BIN)/pytest -n auto --maxprocesses 8

## Also the slow end-to-end checks.
test-all: $(READY)
	$(BIN)/pytest -n auto --maxprocesses 8 --dist loadgroup -m ''

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

format: $(READY)
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .
	$(BIN)/snakefmt Snakefile workflow

## make bench [PEERS=folder] [ARGS=...]; see docs/reference/benchmark.md.
bench: $(READY)
	$(BIN)/python -m benchmarks.trees $(if $(PEERS),--peers "$(PEERS)") $(ARGS)

bench-auto: $(READY)
	$(BIN)/python -m benchmarks.speed $(if $(PEERS),--peers "$(PEERS)") $(ARGS)

install: $(READY)

$(READY): pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "relaxplex needs Python 3.11 or later; set PYTHON")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --quiet --editable '.[dev]'
	touch $@

clean:
	rm -rf $(VENV) .mypy_cache .pytest_cache .ruff_cache .import_linter_cache
