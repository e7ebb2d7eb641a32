"""The pages on the algorithms and the bounds stay true."""

import doctest
import re

from relaxplex.variants import HOSTS, PAPER_VARIANTS
from support import ROOT

PAGE = ROOT / "docs/reference/algorithms.md"


def test_the_example_runs():
    outcome = doctest.testfile(str(PAGE.with_name("bounds.md")), module_relative=False, encoding="utf-8")
    assert outcome.attempted > 0
    assert outcome.failed == 0


def test_the_table_lists_the_variants():
    rows = re.findall(r"^\| (?:none|`(\w+-)`) \| ([^|]+) \|", PAGE.read_text(encoding="utf-8"), re.MULTILINE)
    listed = [prefix + host for prefix, hosts in rows for host in (HOSTS if hosts == "all four" else hosts.split(", "))]
    assert sorted(listed) == sorted(variant.name for variant in PAPER_VARIANTS)
