"""From a config to an experiment: it is checked against the schema, and its benchmarks and patterns are spelt out."""

import inspect
import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any, TypeVar

import yaml
from jsonschema import Draft202012Validator, ValidationError

from relaxplex.errors import ArgumentError
from relaxplex.variants import AUTO, PAPER_VARIANTS, VARIANTS
from relaxplex_harness import template
from relaxplex_harness.config import downloads, programs
from relaxplex_harness.config.catalogue import BENCHMARKS, Entry, catalogue
from relaxplex_harness.config.digests import code_digest, file_version, graph_code_digest
from relaxplex_harness.config.experiment import PUBLISHED_NAME, AlgorithmSpec, Experiment, GraphSpec, TightnessSettings
from relaxplex_harness.config.plugins import ROLES, copy_plugin
from relaxplex_harness.config.programs import Program, program_digest, program_files
from relaxplex_harness.files import digest

ALL_VARIANTS = "paper"
OWN_BENCHMARK = "own"
TIGHTNESS_HOST = "RelaxPUB-KPLEX"
GENERATORS = ("power_law", "mesh", "nearly_bipartite", "hamming", "johnson", "c_fat", "keller")

Spec = TypeVar("Spec", GraphSpec, AlgorithmSpec)


def build_experiment(config: dict[str, Any], identify_files: bool = True) -> Experiment:
    """Raises ConfigError. Without `identify_files` no graph's file and no code is read, and they get no digests."""
    config = _validated(config)
    if config["name"].lower() == PUBLISHED_NAME:
        raise ConfigError(f"name: {PUBLISHED_NAME!r} is kept for the published results; choose another")
    time_limit = float(config["time_limit"])
    wall_time_limit = float(config.get("wall_time_limit", 1.5 * time_limit + 30))
    for key in ("forecast_check", "slice_seconds"):
        if math.isnan(config[key]):
            raise ConfigError(f"{key} must be a number")
    if math.isnan(time_limit) or not wall_time_limit >= time_limit:
        raise ConfigError("time_limit must be a number, and wall_time_limit at least as large")
    graphs = (spec for item in config["graphs"] for spec in _graphs(item, config["k"], identify_files))
    algorithms = (spec for item in config["algorithms"] for spec in _algorithms(item))
    if identify_files:
        graphs, algorithms = (_with_maker(spec) for spec in graphs), (_with_digest(spec) for spec in algorithms)
    experiment = Experiment(
        name=config["name"],
        graphs=_once_each("graphs", graphs),
        algorithms=_once_each("algorithms", algorithms),
        time_limit=time_limit,
        wall_time_limit=wall_time_limit,
        memory_limit_mb=int(config["memory_limit_mb"]),
        count_only_proofs=config["count_only_proofs"],
        graph_dirs=[str(Path(folder).expanduser()) for folder in config["graph_dirs"]],
        download=config["download"],
        forecast=config["forecast"],
        forecast_check=float(config["forecast_check"]),
        forecast_seed=int(config["forecast_seed"]),
    )
    if config["tightness"] is not False:
        experiment = replace(experiment, tightness=_tightness(config["tightness"], experiment.algorithms))
    return replace(experiment, compare=[_pair(pair, experiment) for pair in config["compare"]])


def _pair(pair: list[str], experiment: Experiment) -> list[str]:
    names = {algorithm.name.lower(): algorithm.name for algorithm in experiment.algorithms}
    for name in (name for name in pair if name.lower() not in names):
        if name.lower() in map(str.lower, VARIANTS):
            raise ConfigError(f"compare: {name!r} is not in this experiment; add it to algorithms")
        raise ConfigError(f"compare: {unknown('algorithm of this experiment', name, names.values())}")
    algorithm, baseline = (names[name.lower()] for name in pair)
    if algorithm == baseline:
        raise ConfigError(f"compare: {algorithm!r} is paired with itself")
    return [algorithm, baseline]


def _tightness(given: bool | dict[str, Any], algorithms: list[AlgorithmSpec]) -> TightnessSettings:
    """By default the nodes are those that the first plug-in meets, or else those of a host that is compiled anyway."""
    names = [spec.name for spec in algorithms if spec.name in VARIANTS and spec.name != AUTO.name]
    hosts = [spec.base for spec in algorithms if spec.base] + ([] if TIGHTNESS_HOST in names else names)
    settings = TightnessSettings([*hosts, TIGHTNESS_HOST][0])
    settings = replace(settings, **given) if isinstance(given, dict) else settings
    if math.isnan(settings.seconds):
        raise ConfigError("tightness.seconds must be a number")
    return TightnessSettings(
        _paper_variant("tightness", "host", settings.host), int(settings.nodes), float(settings.seconds)
    )


def _paper_variant(place: str, key: str, name: str) -> str:
    names = {variant.name.lower(): variant.name for variant in PAPER_VARIANTS}
    if name.lower() == AUTO.name:
        raise ConfigError(f"{place}: the {key} must be one of the paper's 21 variants, and not auto")
    if name.lower() not in names:
        raise ConfigError(f"{place}: {unknown(key, name, names.values())}")
    return names[name.lower()]


def retry_and_rerun(config: dict[str, Any], experiment: Experiment) -> tuple[list[str], list[str]]:
    """The statuses and the algorithms whose records are to be made again."""
    retry, patterns = (_as_list(config.get(key, [])) for key in ("retry", "rerun"))
    names, rerun = [algorithm.name for algorithm in experiment.algorithms], []
    for pattern in patterns:
        found = [name for name in names if name.lower() == pattern.lower()]
        if pattern.lower() == ALL_VARIANTS:
            found += [variant.name for variant in PAPER_VARIANTS if variant.name in names]
        rerun += (found := found or [name for name in names if fnmatchcase(name.lower(), pattern.lower())])
        if not found:
            raise ConfigError(f"rerun: {unknown('algorithm of this experiment', pattern, names)}")
    return retry, rerun


def proof_settings(config: dict[str, Any]) -> tuple[float, int | None]:
    """For the target `prove`: the most CPU seconds of a job, and the most parts in a round if that is stated."""
    config = _validated(config)
    return float(config["slice_seconds"]), config.get("parts_per_round")


def _as_list(value: str | list[str]) -> list[str]:
    return [value] if isinstance(value, str) else value


def _with_maker(graph: GraphSpec) -> GraphSpec:
    """A benchmark graph needs none, since it is checked against the catalogue."""
    return graph if graph.in_catalogue else replace(graph, made_by=graph_code_digest())


def _with_digest(algorithm: AlgorithmSpec) -> AlgorithmSpec:
    if algorithm.external is None:
        algorithm = _with_plugins(algorithm) if algorithm.base else algorithm
        return replace(algorithm, digest=code_digest(algorithm))
    program = Program.from_config(algorithm.external)
    files = program_files(program)
    if lacking := [pattern for pattern in program.sources if pattern not in files]:
        raise ConfigError(f"algorithms: {algorithm.name!r}: sources: no file is found at {lacking[0]!r}")
    return replace(algorithm, digest=program_digest(files), files=files)


def _with_plugins(algorithm: AlgorithmSpec) -> AlgorithmSpec:
    try:
        plugins = [copy_plugin(role, entry) for role in ROLES if (entry := getattr(algorithm, role))]
    except OSError as fault:
        problem = f"cannot read {fault.filename}: {fault.strerror}" if fault.filename else fault
        raise ConfigError(f"algorithms: {algorithm.name!r}: {problem}") from None
    files = {str(plugin.users_folder / name): value for plugin in plugins for name, value in plugin.files.items()}
    return replace(algorithm, plugins=plugins, files=dict(files))


def _graphs(item: str | dict[str, Any], default_k: list[int], identify_files: bool) -> list[GraphSpec]:
    entry: dict[str, Any] = {"name": item} if isinstance(item, str) else item
    name, k = entry["name"], sorted(map(int, entry.get("k", default_k)))
    if "path" not in entry and "generator" not in entry:
        for key in sorted(entry.keys() & {"benchmark", "family"}):
            raise ConfigError(f"graphs: {name!r} has a {key}, so it needs a path or a generator")
        return [GraphSpec(found.name, found.benchmark, k) for found in _select(name)]
    if "path" in entry and "generator" in entry:
        raise ConfigError(f"graphs: {name!r} has both a path and a generator")
    if name in catalogue():
        raise ConfigError(
            f"graphs: {name!r} is a benchmark graph; put its folder in graph_dirs, or give your graph another name"
        )
    graph = GraphSpec(name, entry.get("benchmark", OWN_BENCHMARK), k, family=entry.get("family"))
    if "path" in entry:
        path, file_format = Path(entry["path"]).expanduser(), entry.get("format")
        version = file_version(path, file_format) if identify_files else ""
        return [replace(graph, path=str(path), format=file_format, version=version)]
    generator, parameters = entry["generator"], entry.get("parameters", {})
    _check_generator(name, generator, parameters)
    version = digest([generator, parameters])
    return [replace(graph, synthetic=True, generator=generator, parameters=parameters, version=version)]


def _select(name: str) -> list[Entry]:
    """The catalogue's graphs that a benchmark, a pattern, a name or its spelling in Table 1 stands for."""
    wanted = name.lower()
    found = [
        entry
        for entry in catalogue().values()
        if wanted in (entry.benchmark, entry.paper_name.lower()) or fnmatchcase(entry.name.lower(), wanted)
    ]
    if not name or not found:
        raise unknown("graph", name, [*BENCHMARKS, *catalogue()])
    return found


def _check_generator(name: str, generator: str, parameters: dict[str, Any]) -> None:
    # It loads NumPy, and each cluster job reads the config anew.
    from relaxplex.graph import generators

    if generator not in GENERATORS:
        raise unknown("generator", generator, GENERATORS)
    signature = inspect.signature(getattr(generators, generator))
    if strange := parameters.keys() - signature.parameters.keys():
        raise unknown(f"parameter of {generator}", min(map(str, strange)), signature.parameters)
    try:
        signature.bind(**parameters)
    except TypeError as fault:
        raise ConfigError(f"graphs: the parameters of {name!r} are {fault}") from None


def _algorithms(item: str | dict[str, Any]) -> Iterator[AlgorithmSpec]:
    ours = {name.lower(): name for name in VARIANTS}
    if isinstance(item, dict) and item["name"].lower() in ours:
        raise ConfigError(f"algorithms: {item['name']!r} is the name of one of our variants; give yours another")
    if isinstance(item, dict) and "base" in item:
        plugged = _plugged(item)
        # It is compared with its base unasked.
        yield from (AlgorithmSpec(str(plugged.base)), plugged)
    elif isinstance(item, dict):
        yield _program(item)
    elif item.lower() == ALL_VARIANTS:
        yield from (AlgorithmSpec(variant.name) for variant in PAPER_VARIANTS)
    elif item.lower() in ours:
        yield AlgorithmSpec(ours[item.lower()])
    else:
        raise unknown("algorithm", item, [ALL_VARIANTS, *VARIANTS])


def _plugged(item: dict[str, Any]) -> AlgorithmSpec:
    name = item["name"]
    if strange := [key for key in item if key in programs.SCHEMA["properties"]]:
        raise ConfigError(f"algorithms: {name!r} has a base, so it is no program and takes no {strange[0]}")
    base = _paper_variant(f"algorithms: {name!r}", "base", item["base"])
    if "bound" not in item and "rule" not in item:
        raise ConfigError(f"algorithms: {name!r} has a base, so it needs a bound, a rule or both")
    beside = sorted(set(item["beside"])) if "beside" in item else None
    return AlgorithmSpec(name, base=base, bound=item.get("bound"), rule=item.get("rule"), beside=beside)


def _program(item: dict[str, Any]) -> AlgorithmSpec:
    name, settings = item["name"], {key: value for key, value in item.items() if key != "name"}
    try:
        Program.from_config(settings)
    except ValueError as fault:
        raise ConfigError(f"algorithms: {name!r}: {fault}") from None
    return AlgorithmSpec(name, settings)


def _once_each(key: str, specs: Iterable[Spec]) -> list[Spec]:
    """Patterns may overlap. Letter case is ignored because some file systems ignore it."""
    kept: dict[str, Spec] = {}
    for spec in specs:
        if kept.setdefault(spec.name.lower(), spec) != spec:
            raise ConfigError(f"{key}: {spec.name!r} is listed twice, with different settings")
    return list(kept.values())


class ConfigError(ArgumentError):
    """The config does not describe an experiment."""


def unknown(kind: str, name: str, known: Iterable[str]) -> ConfigError:
    """The error for a name that is not among the known ones, with the nearest that is."""
    by_lower_name = {candidate.lower(): candidate for candidate in known}
    if nearest := get_close_matches(name.lower(), by_lower_name, n=1, cutoff=0.5):
        return ConfigError(f"unknown {kind} {name!r}; did you mean {by_lower_name[nearest[0]]!r}?")
    names = list(by_lower_name.values())
    return ConfigError(f"unknown {kind} {name!r}; choose from {', '.join(names[:25])}{', ...' * (len(names) > 25)}")


def _validated(config: dict[str, Any]) -> dict[str, Any]:
    """The config with its defaults filled in."""
    schema = _schema()
    config = _typed(config, schema, schema["$defs"])
    # A misspelt key also shows as a missing one, and its spelling is the more useful news.
    faults = Draft202012Validator(schema).iter_errors(config)
    if fault := min(faults, key=lambda fault: fault.validator != "additionalProperties", default=None):
        raise ConfigError(_explain(fault))
    return {key: rule["default"] for key, rule in schema["properties"].items() if "default" in rule} | config


def _typed(value: Any, rule: dict[str, Any], definitions: dict[str, Any]) -> Any:
    """Snakemake's `--config` leaves nested values as text. They get the type that the schema asks for."""
    rule = definitions[rule["$ref"].rpartition("/")[2]] if "$ref" in rule else rule
    if isinstance(value, dict):
        others = rule.get("additionalProperties") or {}
        rules = rule.get("properties", {})
        return {key: _typed(item, rules.get(key, others), definitions) for key, item in value.items()}
    if isinstance(value, list):
        return [_typed(item, rule.get("items", {}), definitions) for item in value]
    if not isinstance(value, str):
        return value
    kinds = {rule["type"]} if isinstance(rule.get("type"), str) else set(rule.get("type", ()))
    if "null" in kinds and value.lower() in ("null", "~"):
        return None
    if "boolean" in kinds:
        return {"true": True, "false": False}.get(value.lower(), value)
    if "string" not in kinds and kinds & {"integer", "number"}:
        for number in (int, float):
            with suppress(ValueError):
                return number(value)
    return value


def _schema() -> dict[str, Any]:
    schema = yaml.safe_load((template.ROOT / "workflow/schemas/config.schema.yaml").read_text(encoding="utf-8"))
    program = schema["properties"]["algorithms"]["items"]
    program["properties"] |= programs.SCHEMA["properties"]
    program["else"] = {"required": programs.SCHEMA["required"]}
    schema["properties"]["download"] |= downloads.SCHEMA
    return schema


def _explain(fault: ValidationError) -> str:
    place = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in fault.absolute_path).lstrip(".")
    rule: Any = fault.schema
    if fault.validator == "additionalProperties":
        known = rule.get("properties", {})
        problem = str(unknown("key", next(str(key) for key in fault.instance if key not in known), known))
    elif fault.validator == "enum":
        problem = str(unknown("value", str(fault.instance), map(str, rule["enum"])))
    elif "description" in rule and fault.validator not in ("required", "dependentRequired"):
        problem = f"expected {rule['description']}, not {fault.instance!r}"
    else:
        problem = fault.message
    return f"{place}: {problem}" if place else problem
