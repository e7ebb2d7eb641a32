import pytest

from relaxplex_harness import machine


@pytest.mark.parametrize(
    ("name", "model"),
    [("AMD EPYC", "AMD EPYC (family 25 model 1)"), ("AMD EPYC 7H12 64-Core", "AMD EPYC 7H12 64-Core")],
)
def test_a_name_that_hides_the_generation_gets_its_numbers(name, model, tmp_path, monkeypatch):
    info = tmp_path / "cpuinfo"
    info.write_text(f"processor\t: 0\ncpu family\t: 25\nmodel\t\t: 1\nmodel name\t: {name}\n\nmodel\t\t: 2\n")
    monkeypatch.setattr(machine, "_CPU_INFO", info)
    assert machine.cpu_model() == model


@pytest.mark.parametrize("name_line", ["", "model name\t: ARMv8 Processor rev 1 (v8l)\n"])
def test_arm_processors_differ_by_implementer_and_part(name_line, tmp_path, monkeypatch):
    monkeypatch.setattr(machine, "_CPU_INFO", info := tmp_path / "cpuinfo")
    for implementer, part in ("0x41", "0xd0c"), ("0x41", "0xd40"), ("0x46", "0x001"):
        info.write_text(f"processor\t: 0\n{name_line}CPU implementer\t: {implementer}\nCPU part\t: {part}\n\n")
        assert machine.cpu_model().endswith(f" (implementer {implementer} part {part})")


def test_a_system_without_the_file_still_has_a_name(tmp_path, monkeypatch):
    monkeypatch.setattr(machine, "_CPU_INFO", tmp_path / "absent")
    assert machine.cpu_model()
