"""Former names of modules and of their members, resolved only when a program asks for them."""

import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import CodeType, ModuleType


class MovedModules:
    """A finder and loader for `sys.meta_path`. Both names give one module, so its classes and state exist once."""

    def __init__(self, package: str, moved: Mapping[str, str]) -> None:
        """`moved` has the present name for each former one, within the package. A folder takes its modules along."""
        self._moved = {f"{package}.{former}": f"{package}.{present}" for former, present in moved.items()}

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if self._present_name(name) else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(self._present_name(module.__name__))

    def get_code(self, name: str) -> CodeType:
        """For `python -m`."""
        source = f"import runpy; runpy.run_module({self._present_name(name)!r}, run_name='__main__', alter_sys=True)"
        return compile(source, name, "exec")

    def _present_name(self, name: str) -> str:
        """Empty unless the module has moved."""
        former = name
        while former and former not in self._moved:
            former = former.rpartition(".")[0]
        return former and self._moved[former] + name.removeprefix(former)


def moved_members(module: str, **homes: str) -> Callable[[str], object]:
    """A `__getattr__` for a module. Each home is a module within `relaxplex`, with `:name` if that has changed too."""

    def find(name: str) -> object:
        if name not in homes:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        home, _, present = homes[name].partition(":")
        return getattr(import_module(f"relaxplex.{home}"), present or name)

    return find
