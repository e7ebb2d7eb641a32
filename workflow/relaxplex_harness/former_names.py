"""The names that modules had in release 0.1.0, by which users' folders, programs and commands still reach them."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import CodeType, ModuleType

_PREFIX = "relaxplex_harness."
MOVED = {
    "catalogue": "describing.catalogue",
    "config": "describing.config",
    "demand": "launching.demand",
    "download": "graphs.download",
    "experiment": "describing.experiment",
    "external": "running.external",
    "external_program": "describing.programs",
    "facts": "graphs.facts",
    "generated": "describing.generated",
    "job": "running.job",
    "launch": "launching.launch",
    "limits": "running.limits",
    "merge": "records.merge",
    "plan": "launching.plan",
    "prepare": "graphs.prepare",
    "process_tree": "running.process_tree",
    "publish": "records.publish",
    "record": "records.record",
    "runs": "running.attempt",
    "scaffold": "describing.scaffold",
    "validation": "describing.validation",
    "watchdog": "running.watchdog",
    "worker": "running.solver",
}


class FormerNames:
    """A finder and loader for `sys.meta_path`. Both names give one module, so its classes and state exist once."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if _present_name(name) else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(_present_name(module.__name__))

    def get_code(self, name: str) -> CodeType:
        """For `python -m`."""
        source = f"import runpy; runpy.run_module({_present_name(name)!r}, run_name='__main__', alter_sys=True)"
        return compile(source, name, "exec")


def _present_name(name: str) -> str:
    """Empty unless the module has moved."""
    former, dot, inner = name.removeprefix(_PREFIX).partition(".")
    return f"{_PREFIX}{MOVED[former]}{dot}{inner}" if name.startswith(_PREFIX) and former in MOVED else ""
