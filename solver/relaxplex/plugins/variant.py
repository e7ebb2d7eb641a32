"""A variant with a user's plug-ins."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from relaxplex.errors import ArgumentError
from relaxplex.variants import AUTO, Bound, Colouring, Variant

if TYPE_CHECKING:
    from relaxplex.plugins.node import Node
    from relaxplex.plugins.plugin import Plugin

GROUP_KINDS = ("colour", "partition")


def with_plugins(variant: Variant, bound: Any = None, rule: Any = None, beside: Iterable[str] | None = None) -> Variant:
    """`bound` and `rule` are functions, "file.py:name" or `Plugin`s. Each is compiled, to show mistakes at once."""
    if beside is not None and rule is None:
        raise ArgumentError("beside names the groups that a group rule competes with, but there is no rule")
    if bound is None and rule is None:
        return variant
    from relaxplex.plugins.attachment import Plugins

    _refuse_auto(variant)
    groups = variant.bound if beside is None else groups_beside(variant, beside)
    plugins = Plugins(_plugin(bound, is_rule=False), _plugin(rule, is_rule=True))
    return replace(variant, bound=groups._replace(plugins=plugins))


def with_observer(variant: Variant, observe: "Callable[[Node], int]") -> Variant:
    """The same search, which shows `observe` a node, skips as many as that returns, and shows it the next."""
    from relaxplex.plugins.attachment import Plugins

    _refuse_auto(variant)
    plugins = replace(variant.bound.plugins or Plugins(), bound=None, observe=observe)
    return replace(variant, bound=variant.bound._replace(plugins=plugins))


def groups_beside(variant: Variant, beside: Iterable[str]) -> Bound:
    """From a list of `GROUP_KINDS`, or from text with commas. "none" and "both" mean what they say."""
    words = beside.split(",") if isinstance(beside, str) else beside
    kinds = {str(word).strip().lower().replace("color", "colour") for word in words} - {"", "none"}
    kinds = set(GROUP_KINDS) if kinds == {"both"} else kinds
    if unknown := kinds - set(GROUP_KINDS):
        raise ArgumentError(f"beside takes colour, partition, both or none, not {min(unknown)!r}")
    colouring = variant.bound.colouring or Colouring.RULES
    return Bound(colouring if "colour" in kinds else Colouring.OFF, "partition" in kinds)


def _refuse_auto(variant: Variant) -> None:
    if variant is AUTO:
        raise ArgumentError(
            "auto takes no bound or group rule; name one of the paper's variants, such as RelaxPUB-KPLEX"
        )


def _plugin(function: Any, is_rule: bool) -> "Plugin | None":
    from relaxplex.plugins.mistakes import at_definition
    from relaxplex.plugins.plugin import Plugin

    if function is None:
        return None
    plugin = function if isinstance(function, Plugin) else Plugin(function)
    if plugin.is_rule != is_rule:
        kind = "(node, cover), so give it as a rule" if plugin.is_rule else "(node) alone, so give it as a bound"
        raise at_definition(plugin.function.__code__, f"{plugin.name} takes {kind}")
    plugin.address(words=1)
    return plugin
