"""What the published `best_known.csv` holds beside the runs: separate proofs, and other solvers' results.

That table is their only home. They have columns of their own, which each new version of it takes over unchanged.
"""

import json
from pathlib import Path

import pandas as pd

from relaxplex_harness.records.published import SEPARATE_PROOF, read_rows

KEY = ["benchmark", "graph", "k"]
OTHERS = ["others_size", "others_bound"]
PROOF = ["proof", "confirmed", "proof_seconds", "confirm_seconds", "proof_parts", "proof_nodes", "proof_digest"]
PROOF += ["proof_cpu", "proof_vertices"]
_NUMBERS = ["k", *OTHERS, "proof_seconds", "confirm_seconds", "proof_parts", "proof_nodes"]


def read_outside_evidence(path: Path) -> pd.DataFrame | None:
    """None if there is no such table, or it is that of an ordinary experiment."""
    table = pd.DataFrame(read_rows(path) if path.exists() else [], dtype=object)
    if "proof" not in table:
        return None
    table = table[KEY + OTHERS + PROOF].mask(lambda cells: cells == "")
    return table.assign(**{column: pd.to_numeric(table[column]) for column in _NUMBERS})


def with_outside_evidence(best: pd.DataFrame, evidence: pd.DataFrame) -> pd.DataFrame:
    """A proof gives the size or the bound only where no run gives as good a one. So no run is credited with it."""
    evidence = evidence.set_index(KEY)
    table = best.set_index(KEY)
    unrun = evidence.index[evidence.proof.notna()].difference(table.index)
    table = table.reindex(table.index.append(unrun)).join(evidence).reset_index()
    table = table.astype(dict.fromkeys(["found_by", "bounded_by", "vertices"], object))
    table.loc[len(best) :, ["synthetic", "missing_runs", "variant_proofs"]] = False, 0, 0

    optimum = table.proof_vertices.map(lambda text: len(json.loads(text)), na_action="ignore").astype(float)
    as_large = (table["size"] > optimum) | ((table["size"] == optimum) & table.vertices.notna())
    finds, bounds = optimum.notna() & ~as_large, optimum.notna() & ~(table.upper_bound <= optimum)
    table.loc[finds, "size"], table.loc[finds, "vertices"] = optimum, table.proof_vertices
    table.loc[bounds, "upper_bound"] = optimum
    table.loc[finds, "found_by"] = table.loc[bounds, "bounded_by"] = SEPARATE_PROOF

    return table.assign(place=pd.factorize(table.graph)[0]).sort_values(["place", "k"]).drop(columns="place")
