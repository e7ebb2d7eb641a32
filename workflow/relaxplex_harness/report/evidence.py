"""The tests that turn runs into a verdict. docs/results.md states each of them, with these thresholds."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from relaxplex_harness.report.collect import MISSING, Results
from relaxplex_harness.report.lineup import VARIANTS

HOLDS, DOES_NOT_HOLD, TOO_LITTLE_DATA = "holds", "does not hold", "too little data"

_SIGNIFICANCE = 0.05
_FEW = 10
"""No average is judged on fewer instances."""
_PLENTY = 30
"""A difference that does not show on this many instances is taken to be absent."""
_NOISE_SECONDS = 0.1
_NOISE_RATIO = 1.1
_LEAST_TREE = 1000


class Finding(NamedTuple):
    verdict: str
    numbers: str
    used: pd.DataFrame
    """A row for each instance that was looked at, with the column `synthetic`."""


class _Duel:
    """Two algorithms on the instances that both ran without an error."""

    def __init__(self, results: Results, first: str, second: str) -> None:
        a, b = _usable(results.of(first)).align(_usable(results.of(second)), join="inner", axis=0)
        self.a, self.b = a, b
        self.only_a, self.only_b = int((a.solved & ~b.solved).sum()), int((b.solved & ~a.solved).sum())
        telling = (a.solved != b.solved) | (a.solved & (np.maximum(a.par2, b.par2) >= _NOISE_SECONDS))
        self.speed_ups = b.par2[telling].clip(lower=1e-3) / a.par2[telling].clip(lower=1e-3)
        self.wins = int((self.speed_ups >= _NOISE_RATIO).sum())
        self.losses = int((self.speed_ups <= 1 / _NOISE_RATIO).sum())

    def finding(self, verdict: str) -> Finding:
        numbers = (
            f"solved {self.a.solved.sum()} against {self.b.solved.sum()}; better on {self.wins} and worse on"
            f" {self.losses} of {len(self.speed_ups)} telling instances"
        )
        if len(self.speed_ups):
            numbers += f"; speed-up {_geometric_mean(self.speed_ups):.2f}"
        return Finding(verdict, numbers, self.a)


def beats(results: Results, first: str, second: str) -> Finding:
    """Solved counts decide, as in the paper. Times decide only where the counts are too close to tell."""
    duel = _Duel(results, first, second)
    verdict = _sign_test(duel.only_a, duel.only_b, plenty=False)
    if verdict == TOO_LITTLE_DATA:
        wins = duel.wins if duel.only_a >= duel.only_b else min(duel.wins, duel.losses)
        verdict = _sign_test(wins, duel.losses, plenty=len(duel.speed_ups) >= _PLENTY)
    return duel.finding(verdict)


def complements(results: Results, first: str, second: str) -> Finding:
    duel = _Duel(results, first, second)
    telling = len(duel.speed_ups)
    if min(duel.wins, duel.losses) >= max(3, telling / 20):
        return duel.finding(HOLDS)
    return duel.finding(DOES_NOT_HOLD if telling >= _PLENTY else TOO_LITTLE_DATA)


def hardly_beats(results: Results, first: str, second: str) -> Finding:
    duel = _Duel(results, first, second)
    telling = len(duel.speed_ups)
    if telling < _FEW:
        return duel.finding(TOO_LITTLE_DATA)
    slight = _geometric_mean(duel.speed_ups) <= 1.25 and duel.only_a - duel.only_b <= max(1, telling / 20)
    return duel.finding(HOLDS if slight else DOES_NOT_HOLD)


def solves_what_the_other_cannot(results: Results, first: str, second: str) -> Finding:
    duel = _Duel(results, first, second)
    unsolved = int((~duel.b.solved).sum())
    numbers = f"solves {duel.only_a} of the {unsolved} that {second} does not; the reverse on {duel.only_b}"
    return Finding(_sign_test(duel.only_a, duel.only_b, plenty=unsolved >= _PLENTY), numbers, duel.a)


def keeps_up_at_every_k(results: Results, first: str, second: str) -> Finding:
    duel = _Duel(results, first, second)
    leads = (duel.a.solved.astype(int) - duel.b.solved.astype(int)).groupby("k").sum()
    numbers = "lead in solved instances: " + (", ".join(f"{lead:+} at k = {k}" for k, lead in leads.items()) or "none")
    enough = len(leads) > 1 and duel.only_a + duel.only_b >= _FEW
    return Finding(_threshold(enough, (leads >= 0).all()), numbers, duel.a)


def has_smaller_trees(results: Results, first: str, second: str) -> Finding:
    ratios, used = _tree_ratios(results, first, second)
    smaller, larger = int((ratios > 1).sum()), int((ratios < 1).sum())
    verdict = _sign_test(smaller, larger, plenty=len(ratios) >= _PLENTY)
    return Finding(verdict, f"smaller on {smaller} and larger on {larger} of {len(ratios)}", used)


def has_far_smaller_trees(results: Results, first: str, second: str) -> Finding:
    ratios, used = _tree_ratios(results, first, second)
    if ratios.empty:
        return Finding(TOO_LITTLE_DATA, "no trees to compare", used)
    mean = _geometric_mean(ratios)
    numbers = f"smaller by a factor of {mean:,.1f} in the geometric mean, and of {ratios.max():,.1f} at most"
    return Finding(_threshold(len(ratios) >= _FEW, mean >= 100), numbers, used)


def often_colours(results: Results, algorithm: str) -> Finding:
    runs = results.of(algorithm)
    runs = runs[runs.solved & (runs.nodes >= _LEAST_TREE) & runs.color_percent.notna()]
    if runs.empty:
        return Finding(TOO_LITTLE_DATA, "no trees to judge by", runs)
    percent = runs.color_percent
    numbers = f"Percent has the median {percent.median():.1f}, from {percent.min():.1f} to {percent.max():.1f}"
    return Finding(_threshold(len(runs) >= _FEW, percent.median() >= 25), numbers, runs)


def trend_in_k(results: Results, least_k: int, most_k: float, rising: bool) -> Finding:
    """A step takes one graph to its next k. It counts once, because the variants are not independent witnesses."""
    runs = results.runs
    runs = runs[runs.algorithm.isin(VARIANTS) & runs.k.between(least_k, most_k)].sort_values("k", kind="stable")
    solved = runs.solved.astype(float).where(runs.index.isin(_usable(runs).index))
    steps = runs.assign(change=solved.groupby([runs.graph, runs.algorithm]).diff()).dropna(subset="change")
    steps = steps.groupby(["graph", "k"]).agg(change=("change", "sum"), synthetic=("synthetic", "any"))
    rises, falls = int((steps.change > 0).sum()), int((steps.change < 0).sum())
    verdict = _sign_test(*((rises, falls) if rising else (falls, rises)), plenty=rises + falls >= _PLENTY)
    numbers = f"of {len(steps)} steps to a graph's next k, fewer variants solve it after {falls} and more after {rises}"
    return Finding(verdict, numbers, steps)


def _usable(runs: pd.DataFrame) -> pd.DataFrame:
    return runs[~runs.status.isin([MISSING, "error"])]


def _tree_ratios(results: Results, first: str, second: str) -> tuple[pd.Series, pd.DataFrame]:
    duel = _Duel(results, first, second)
    kept = duel.a.solved & duel.b.solved & (np.maximum(duel.a.nodes, duel.b.nodes) >= _LEAST_TREE)
    return duel.b.nodes[kept].clip(lower=1) / duel.a.nodes[kept].clip(lower=1), duel.a[kept]


def _sign_test(wins: int, losses: int, plenty: bool) -> str:
    def chance_of(heads: int) -> float:
        tosses = wins + losses
        return sum(math.comb(tosses, i) for i in range(heads, tosses + 1)) / 2**tosses

    if chance_of(wins) <= _SIGNIFICANCE:
        return HOLDS
    return DOES_NOT_HOLD if plenty or chance_of(losses) <= _SIGNIFICANCE else TOO_LITTLE_DATA


def _threshold(enough_data: bool, met: bool) -> str:
    return (HOLDS if met else DOES_NOT_HOLD) if enough_data else TOO_LITTLE_DATA


def _geometric_mean(values: pd.Series) -> float:
    return math.exp(np.log(values).mean())
