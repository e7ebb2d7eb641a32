"""The cache of compiled code is neither stale nor trusted when damaged."""

import ast
import os
import re
import shutil
import subprocess
import sys

import pytest

from relaxplex.runtime import sources

KERNEL = """
from relaxplex.runtime.jit import kernel
{statement}

@kernel
def answer():
    return {value}
"""


@pytest.fixture
def package(tmp_path):
    """A copy that can be edited."""
    return shutil.copytree(sources.PACKAGE, tmp_path / "relaxplex", ignore=shutil.ignore_patterns("__pycache__"))


def run(package, code):
    settings = os.environ | {"PYTHONPATH": str(package.parent), "RELAXPLEX_CACHE_DIR": str(package.parent / "cache")}
    done = subprocess.run([sys.executable, "-Bc", code], env=settings, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


@pytest.mark.parametrize(
    "statement",
    [
        "from relaxplex.extra.limits import MOST",
        "from .limits import MOST",
        "from . import limits",
        "from ..extra import limits as other",
        "from .limits import *",
        "import relaxplex.extra.limits",
        "import os, relaxplex.extra.limits as limits",
        "from relaxplex.extra import (  # (a remark)\n    limits,\n)",
        "from relaxplex.extra \\\n    import limits",
        "try:\n    from .limits import MOST\nexcept ImportError:\n    pass",
        "def first():\n    pass\n\ndef typer():\n    from .limits import MOST",
        'from .limits import MOST\nTEXT = """import\ndef x\n"""',
    ],
)
def test_every_form_of_import_is_followed(tmp_path, statement):
    folder = tmp_path / "relaxplex/extra"
    folder.mkdir(parents=True)
    (folder / "limits.py").touch()
    source = KERNEL.format(statement=statement, value=1).encode()
    assert folder / "limits.py" in sources.imported_files(folder / "user.py", source, tmp_path)


def test_no_import_of_the_package_lies_beyond_what_is_parsed():
    def imports(tree):
        return [ast.dump(node) for node in ast.walk(tree) if isinstance(node, ast.Import | ast.ImportFrom)]

    for file in sources.PACKAGE.rglob("*.py"):
        assert imports(sources._parse_imports(file.read_bytes())) == imports(ast.parse(file.read_bytes())), file


def test_an_edit_behind_a_relative_import_is_compiled(package):
    (package / "user.py").write_text(KERNEL.format(statement="from .middle import MOST", value="MOST"))
    (package / "middle.py").write_text("import relaxplex.most as most\nMOST = most.MOST\n")
    digests = set()
    for most in (1, 2):
        (package / "most.py").write_text(f"MOST = {most}\n")
        code = "from relaxplex import user; from relaxplex.runtime import sources as s\n"
        code += "print(user.answer(), s.source_digest(s.PACKAGE / 'user.py'))"
        answer, digest = run(package, code).split()
        assert answer == str(most)
        digests.add(digest)
    assert len(digests) == 2


def test_damaged_code_is_compiled_again(package):
    damages = {
        "zeroed": lambda code, _: code[:512] + bytes(512) + code[1024:],
        "cut": lambda code, _: code[: len(code) // 2],
        "empty": lambda code, _: b"",
        "swapped": lambda _, other: other,
    }
    names = [*damages, "other"]
    kernels = (f"@kernel\ndef {name}():\n    return {number}\n" for number, name in enumerate(names))
    (package / "user.py").write_text("from relaxplex.runtime.jit import kernel\n" + "".join(kernels))
    calls = f"print([getattr(user, name)() for name in {names}])"
    assert run(package, f"from relaxplex import user; {calls}") == "[0, 1, 2, 3, 4]"
    files = {name: next(package.parent.glob(f"cache/*.{name}-*.nbc")) for name in names}
    for name, damage in damages.items():
        files[name].write_bytes(damage(files[name].read_bytes(), files["other"].read_bytes()))
    assert run(package, f"from relaxplex import user; {calls}") == "[0, 1, 2, 3, 4]"
    assert (
        run(package, f"from relaxplex import user; from relaxplex.runtime import jit\nwith jit.loading_only(): {calls}")
        == "[0, 1, 2, 3, 4]"
    )


def test_only_the_runtime_and_the_bitsets_touch_the_insides_of_numba():
    users = {
        file.relative_to(sources.PACKAGE).parts[0]
        for file in sources.PACKAGE.rglob("*.py")
        if re.search(r"numba\.(core|cpython)|llvmlite|\.overloads", file.read_text())
    }
    assert users == {"runtime", "bitset"}
