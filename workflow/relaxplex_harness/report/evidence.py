"""The tests that turn runs into a verdict. docs/reference/results.md states each of them, with these thresholds.

Each measures one effect. A claim holds if the effect's whole interval lies on the claimed side of a threshold, and does
not hold if it lies wholly on the other. Intervals resample whole families: the values of k on one graph go together,
and so do the graphs of one generator or source.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtr, stdtrit

from relaxplex_harness.report.collect import MISSING, Results
from relaxplex_harness.report.groups import VARIANTS

LEAST_FAMILIES = 5
"""Fewer give no interval."""
_RESAMPLES = 2000
HOLDS, DOES_NOT_HOLD, TOO_LITTLE_DATA = "holds", "does not hold", "too little data"

RATIOS = _SPEED_UP, _TREES = "speed-up", "ratio of trees"
"""The other measures are in percent."""

NOISE_SECONDS, NOISE_RATIO = 0.1, 1.1
"""Shorter times, and smaller ratios of times, are taken for noise."""
LEAST_TREE = 1000


class Effect(NamedTuple):
    """An estimate and its 95% interval; NaN where the data give none."""

    value: float = math.nan
    low: float = math.nan
    high: float = math.nan
    graphs: int = 0
    families: int = 0

    def columns(self) -> dict[str, float]:
        """For a table, to four digits."""
        return {name: four_digits(value) for name, value in zip(("effect", "low", "high"), self, strict=False)}


def four_digits(value: float) -> float:
    return float(f"{value:.4g}")


def geometric_mean(ratios: pd.Series) -> Effect:
    """Here and below, the series has an index level `graph`, and may have the level that `with_families` adds."""
    logs = _resampled(np.log(ratios.astype(float)), _mean)
    return logs._replace(value=math.exp(logs.value), low=math.exp(logs.low), high=math.exp(logs.high))


def without_each_family(ratios: pd.Series) -> pd.Series:
    """The geometric mean of the others, by the name of the family or lone graph that is left out. It takes two."""
    family, names = _families(ratios)
    if len(names) < 2:
        return pd.Series(dtype=float)
    others = family != np.arange(len(names))[:, None]
    return pd.Series(np.exp(_mean(np.log(ratios.to_numpy(float)), others)), names)


def median(values: pd.Series) -> Effect:
    return _resampled(values.sort_values(), _median)


def percentage(shares: pd.Series) -> Effect:
    """The mean of values from -1 to 1, in percent."""
    effect = _resampled(100 * shares.astype(float), _mean)
    if effect.low == effect.high:
        # Resampling cannot show what no family has shown. By the rule of three, this share of families might.
        unseen = 300 / effect.families
        return effect._replace(low=max(effect.low - unseen, min(effect.low, 0)), high=min(effect.high + unseen, 100))
    return effect


def _resampled(values: pd.Series, statistic: Callable[[np.ndarray, np.ndarray], np.ndarray]) -> Effect:
    """`statistic` takes the values and a matrix that says how often each resample holds each of them."""
    if values.empty:
        return Effect()
    family, names = _families(values)
    n, numbers, graphs = len(names), values.to_numpy(float), len(values.index.unique("graph"))
    value = float(statistic(numbers, np.ones((1, len(numbers))))[0])
    if n < LEAST_FAMILIES:
        return Effect(value, graphs=graphs, families=n)
    draws = np.random.default_rng(0).multinomial(n, np.full(n, 1 / n), _RESAMPLES)
    low, high = np.quantile(statistic(numbers, draws[:, family]), [_tail(n), 1 - _tail(n)])
    return Effect(value, float(low), float(high), graphs, n)


def with_families(results: Results, frame: pd.DataFrame) -> pd.DataFrame:
    families = frame.index.get_level_values("graph").map(results.families)
    return frame.set_index(families.rename("family"), append=True)


def _families(values: pd.Series) -> tuple[np.ndarray, list[str]]:
    """The number of each value's family, and their names. A lone graph never joins a family that has its name."""
    graphs = values.index.get_level_values("graph")
    stated = values.index.get_level_values("family") if "family" in values.index.names else [""] * len(values)
    keys = [(family or graph, bool(family)) for graph, family in zip(graphs, stated, strict=True)]
    numbers = {key: number for number, key in enumerate(sorted(set(keys)))}
    return np.array([numbers[key] for key in keys]), [name for name, _ in numbers]


def _tail(n: int) -> float:
    """Plain percentiles are too narrow on few families. Hesterberg (2015) widens them as far as Student's t does."""
    return float(ndtr(stdtrit(n - 1, 0.025) * math.sqrt(n / (n - 1))))


def _mean(values: np.ndarray, counts: np.ndarray) -> np.ndarray:
    return (counts * values).sum(axis=1) / counts.sum(axis=1)


def _median(ascending: np.ndarray, counts: np.ndarray) -> np.ndarray:
    below = counts.cumsum(axis=1)
    half = below[:, -1:] / 2
    return (ascending[(below < half).sum(axis=1)] + ascending[(below <= half).sum(axis=1)]) / 2


class Criterion(NamedTuple):
    """What an effect must reach."""

    measure: str
    threshold: float
    at_most: bool = False

    def verdict(self, effect: Effect) -> str:
        above, below = effect.low >= self.threshold, effect.high < self.threshold
        if not above and not below:
            return TOO_LITTLE_DATA
        return HOLDS if below == self.at_most else DOES_NOT_HOLD


_FASTER = Criterion(_SPEED_UP, NOISE_RATIO)
_HARDLY_FASTER = Criterion(_SPEED_UP, 1.25, at_most=True)
_SMALLER = Criterion(_TREES, NOISE_RATIO)
_FAR_SMALLER = Criterion(_TREES, 100)
_SHARED_WINS = Criterion("lesser share of wins", 20)
_MANY_NEW = Criterion("net share of the unsolved", 5)
_OFTEN = Criterion("median Percent", 25)
_USUALLY = Criterion("share of changes", 50)


class Finding(NamedTuple):
    verdict: str
    numbers: str
    used: pd.DataFrame
    """A row for each instance that was looked at, with the column `synthetic`."""
    effect: Effect = Effect()
    criterion: Criterion = _FASTER
    ratios: pd.Series | None = None
    """Those of which the effect is the geometric mean, if it is one."""


def _judged(criterion: Criterion, measured: Effect | pd.Series, numbers: str, used: pd.DataFrame) -> Finding:
    """Ratios are judged by their geometric mean."""
    effect, ratios = (measured, None) if isinstance(measured, Effect) else (geometric_mean(measured), measured)
    return Finding(criterion.verdict(effect), numbers, used, effect, criterion, ratios)


class PairedRuns:
    """Two algorithms on the instances that both ran without an error, and on which they do not contradict each other.

    Ratios are of the second to the first, so above 1 the first is better. None is taken of times on different CPUs.
    """

    def __init__(self, results: Results, first: str, second: str) -> None:
        a, b = _usable(results.of(first)).align(_usable(results.of(second)), join="inner", axis=0)
        agree = ~((a.known_size > b.known_upper_bound) | (b.known_size > a.known_upper_bound))
        self.a, self.b = a, b = with_families(results, a[agree]), with_families(results, b[agree])
        self.leads = a.solved.astype(int) - b.solved.astype(int)
        self.mixed_cpus = on_different_cpus(a, b)
        discriminating = (a.solved != b.solved) | (a.solved & (np.maximum(a.par2, b.par2) >= NOISE_SECONDS))
        timed = discriminating & ~self.mixed_cpus
        self.speed_ups = b.par2[timed].clip(lower=1e-3) / a.par2[timed].clip(lower=1e-3)
        self.wins, self.losses = self.speed_ups >= NOISE_RATIO, self.speed_ups <= 1 / NOISE_RATIO
        large = a.solved & b.solved & (np.maximum(a.nodes, b.nodes) >= LEAST_TREE)
        self.tree_ratios = b.nodes[large].clip(lower=1) / a.nodes[large].clip(lower=1)

    def finding(self, criterion: Criterion, measured: Effect | pd.Series) -> Finding:
        numbers = (
            f"solved {self.a.solved.sum()} against {self.b.solved.sum()}; better on {self.wins.sum()} and worse on"
            f" {self.losses.sum()} of {len(self.speed_ups)} discriminating instances"
        )
        return _judged(criterion, measured, numbers, self.a)


def on_different_cpus(a: pd.DataFrame, b: pd.DataFrame) -> pd.Series:
    """For each instance of two algorithms' runs."""
    return a.cpu.notna() & b.cpu.notna() & (a.cpu != b.cpu)


def beats(results: Results, first: str, second: str) -> Finding:
    """The paper counts solved instances, so no speed-up makes up for solving fewer."""
    pair = PairedRuns(results, first, second)
    finding = pair.finding(_FASTER, pair.speed_ups)
    return finding._replace(verdict=TOO_LITTLE_DATA) if finding.verdict == HOLDS and pair.leads.sum() < 0 else finding


def complements(results: Results, first: str, second: str) -> Finding:
    """Neither is the better one nearly always."""
    pair = PairedRuns(results, first, second)
    rarer = min(pair.wins, pair.losses, key=pd.Series.sum)
    share = percentage(rarer[pair.wins | pair.losses])
    # Past one half, the other side is the rarer one.
    share = share._replace(low=min(share.low, 100 - share.high), high=min(share.high, 50))
    return pair.finding(_SHARED_WINS, share)


def hardly_beats(results: Results, first: str, second: str) -> Finding:
    pair = PairedRuns(results, first, second)
    return pair.finding(_HARDLY_FASTER, pair.speed_ups)


def solves_what_the_other_cannot(results: Results, first: str, second: str) -> Finding:
    pair = PairedRuns(results, first, second)
    numbers = (
        f"solves {(pair.leads > 0).sum()} of the {(~pair.b.solved).sum()} that {second} does not;"
        f" the reverse on {(pair.leads < 0).sum()}"
    )
    telling = ~(pair.a.solved & pair.b.solved) & ~pair.mixed_cpus
    return _judged(_MANY_NEW, percentage(pair.leads[telling]), numbers, pair.a)


def keeps_up_at_every_k(results: Results, first: str, second: str) -> Finding:
    """The effect is that at the k which speaks most against the claim."""
    pair = PairedRuns(results, first, second)
    leads, k_of = pair.leads.groupby("k").sum(), pair.speed_ups.index.get_level_values("k")
    numbers = "lead in solved instances: " + (", ".join(f"{lead:+} at k = {k}" for k, lead in leads.items()) or "none")
    if len(leads) < 2:
        return _judged(_FASTER, Effect(), numbers, pair.a)
    by_k = {k: geometric_mean(pair.speed_ups[k_of == k]) for k in leads.index}
    order = (DOES_NOT_HOLD, TOO_LITTLE_DATA, HOLDS)
    k = min(by_k, key=lambda k: (order.index(_FASTER.verdict(by_k[k])), np.nan_to_num(by_k[k].value, nan=math.inf)))
    return _judged(_FASTER, pair.speed_ups[k_of == k], f"the effect is that at k = {k}; {numbers}", pair.a)


def has_smaller_trees(results: Results, first: str, second: str) -> Finding:
    ratios, used = _tree_ratios(results, first, second)
    numbers = f"smaller on {(ratios > 1).sum()} and larger on {(ratios < 1).sum()} of {len(ratios)}"
    return _judged(_SMALLER, ratios, numbers, used)


def has_far_smaller_trees(results: Results, first: str, second: str) -> Finding:
    ratios, used = _tree_ratios(results, first, second)
    numbers = f"at least {_FAR_SMALLER.threshold} times smaller on {(ratios >= _FAR_SMALLER.threshold).sum()}"
    numbers = (
        f"{numbers} of {len(ratios)}, and {ratios.max():,.1f} times at most" if len(ratios) else "no trees to compare"
    )
    return _judged(_FAR_SMALLER, ratios, numbers, used)


def often_colours(results: Results, algorithm: str) -> Finding:
    runs = with_families(results, results.of(algorithm))
    runs = runs[runs.solved & (runs.nodes >= LEAST_TREE) & runs.color_percent.notna()]
    percent = runs.color_percent
    numbers = f"Percent runs from {percent.min():.1f} to {percent.max():.1f}" if len(runs) else "no trees to judge by"
    return _judged(_OFTEN, median(percent), numbers, runs)


def trend_in_k(results: Results, least_k: int, most_k: float, rising: bool) -> Finding:
    """A step takes one graph to its next k. It counts once, because the variants are not independent samples."""
    runs = results.runs
    runs = runs[runs.algorithm.isin(VARIANTS) & runs.k.between(least_k, most_k)].sort_values("k", kind="stable")
    solved = runs.solved.astype(float).where(runs.index.isin(_usable(runs).index))
    steps = runs.assign(change=solved.groupby([runs.graph, runs.algorithm]).diff()).dropna(subset="change")
    steps = steps.groupby(["graph", "k"]).agg(change=("change", "sum"), synthetic=("synthetic", "any"))
    rises, falls = int((steps.change > 0).sum()), int((steps.change < 0).sum())
    numbers = f"of {len(steps)} steps to a graph's next k, fewer variants solve it after {falls} and more after {rises}"
    changes = with_families(results, steps[steps.change != 0]).change
    return _judged(_USUALLY, percentage((changes > 0) == rising), numbers, steps)


def _usable(runs: pd.DataFrame) -> pd.DataFrame:
    return runs[~runs.status.isin([MISSING, "error"])]


def _tree_ratios(results: Results, first: str, second: str) -> tuple[pd.Series, pd.DataFrame]:
    pair = PairedRuns(results, first, second)
    return pair.tree_ratios, pair.a.loc[pair.tree_ratios.index]
