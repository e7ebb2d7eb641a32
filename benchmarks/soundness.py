"""How often `check-bound` refutes each bound that the tests plant a fault in. A fault that shows once is caught."""

import argparse
import runpy
from pathlib import Path

import numpy as np

from relaxplex.workbench.claims import subjects_of
from relaxplex.workbench.shapes import WIDEST
from relaxplex.workbench.soundness import NODES, verdicts

PLANTED = Path(__file__).parents[1] / "tests/workbench/planted.py"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="of the functions; all by default")
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    for name in arguments.names or [function.__name__ for function in runpy.run_path(str(PLANTED))["UNSOUND"]]:
        [subject] = subjects_of(f"{PLANTED}:{name}")
        checks = (verdicts(subject, np.random.default_rng(seed), NODES, WIDEST) for seed in range(arguments.seeds))
        refuted = [sum(verdict.failed for verdict in check) for check in checks]
        print(f"{name:<32}calls refuted, by seed: {refuted}", flush=True)


if __name__ == "__main__":
    main()
