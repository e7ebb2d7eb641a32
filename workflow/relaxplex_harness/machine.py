"""The machine that a measurement was taken on."""

import platform
from pathlib import Path

_CPU_INFO = Path("/proc/cpuinfo")


def cpu_model() -> str:
    """A virtual machine may give all generations one name, such as "AMD EPYC". Their numbers then tell them apart."""
    facts = _first_processor()
    name = facts.get("model name") or platform.processor() or platform.machine()
    # Arm has no model name, or one that gives only the architecture.
    if {"CPU implementer", "CPU part"} <= facts.keys():
        return f"{name} (implementer {facts['CPU implementer']} part {facts['CPU part']})"
    if any(map(str.isdigit, name)) or not {"cpu family", "model"} <= facts.keys():
        return name
    return f"{name} (family {facts['cpu family']} model {facts['model']})"


def _first_processor() -> dict[str, str]:
    try:
        lines = _CPU_INFO.read_text(encoding="utf-8").partition("\n\n")[0].splitlines()
    except OSError:
        return {}
    return {key.strip(): value.strip() for key, _, value in (line.partition(":") for line in lines)}
