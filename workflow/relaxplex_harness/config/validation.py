"""Checks a config against the schema, and words what is wrong for the person who wrote it."""

from collections.abc import Iterable
from contextlib import suppress
from difflib import get_close_matches
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError

from relaxplex.errors import ArgumentError
from relaxplex_harness import template
from relaxplex_harness.config import programs
from relaxplex_harness.graphs import download


class ConfigError(ArgumentError):
    """The config does not describe an experiment."""


def unknown(kind: str, name: str, known: Iterable[str]) -> ConfigError:
    """The error for a name that is not among the known ones, with the nearest that is."""
    by_lower_name = {candidate.lower(): candidate for candidate in known}
    if nearest := get_close_matches(name.lower(), by_lower_name, n=1, cutoff=0.5):
        return ConfigError(f"unknown {kind} {name!r}; did you mean {by_lower_name[nearest[0]]!r}?")
    names = list(by_lower_name.values())
    return ConfigError(f"unknown {kind} {name!r}; choose from {', '.join(names[:25])}{', ...' * (len(names) > 25)}")


def validated(config: dict[str, Any]) -> dict[str, Any]:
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
    program["required"] += programs.SCHEMA["required"]
    schema["properties"]["download"] |= download.SCHEMA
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
