"""Steps in several processes. These steps compile nothing."""

import os
import time
from functools import partial

import psutil
import pytest

from relaxplex.runtime import compile_pool
from relaxplex.runtime.compile_pool import run_steps


def sign(folder, name):
    (folder / f"{name}-{os.getpid()}").touch()


def await_another(folder):
    """It holds this process up, so that the other gets a step."""
    while not any(folder.iterdir()):
        time.sleep(0.01)


def die_elsewhere(folder, home):
    sign(folder, "tried")
    if os.getpid() != home:
        os._exit(9)


@pytest.fixture(autouse=True)
def no_process_is_left():
    before = psutil.Process().children()
    yield
    assert set(psutil.Process().children()) <= set(before)


def test_each_step_is_taken_once_and_some_in_another_process(tmp_path):
    steps = {"first": partial(await_another, tmp_path), **{name: partial(sign, tmp_path, name) for name in "abc"}}
    assert sorted(run_steps(steps, 2)) == sorted(steps)
    signed = dict(file.name.split("-") for file in tmp_path.iterdir())
    assert sorted(signed) == ["a", "b", "c"] and len(list(tmp_path.iterdir())) == 3
    assert signed["a"] != str(os.getpid())


def test_the_step_of_a_process_that_dies_is_taken_here(tmp_path):
    steps = {"first": partial(await_another, tmp_path), "fatal": partial(die_elsewhere, tmp_path, os.getpid())}
    assert sorted(run_steps(steps | {"last": int}, 2)) == ["fatal", "first", "last"]
    assert len(list(tmp_path.iterdir())) == 2


def test_a_failure_reaches_the_caller():
    with pytest.raises(ValueError, match="seven"):
        list(run_steps({"good": int, "bad": partial(int, "seven")}, 1))


def test_no_process_starts_while_all_cores_are_busy(tmp_path, monkeypatch):
    def busy(seconds, percpu):
        sign(tmp_path, "asked")
        return [100.0] * os.cpu_count()

    monkeypatch.setattr(psutil, "cpu_percent", busy)
    monkeypatch.setattr(compile_pool, "_start_assistant", partial(sign, tmp_path, "started"))
    steps = {"first": partial(await_another, tmp_path), "second": int, "third": int}
    assert list(run_steps(steps, 2, if_idle=True)) == list(steps)
    assert [file.name.partition("-")[0] for file in tmp_path.iterdir()] == ["asked"]
