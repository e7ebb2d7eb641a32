"""The size of an effect, with an interval from resampling whole graphs: the values of k on one graph go together."""

import math
from collections.abc import Callable
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
import pandas as pd

LEAST_GRAPHS = 5
"""Fewer graphs give no interval."""
_RESAMPLES = 2000
_Z = NormalDist().inv_cdf(0.975)


class Effect(NamedTuple):
    """An estimate and its 95% interval; NaN where the data give none."""

    value: float = math.nan
    low: float = math.nan
    high: float = math.nan
    graphs: int = 0

    def columns(self) -> dict[str, float]:
        """For a table, to four digits."""
        return {name: float(f"{value:.4g}") for name, value in zip(("effect", "low", "high"), self, strict=False)}


def geometric_mean(ratios: pd.Series) -> Effect:
    """Here and below, the series has an index level `graph`."""
    value, low, high, graphs = _resampled(np.log(ratios.astype(float)), _mean)
    return Effect(math.exp(value), math.exp(low), math.exp(high), graphs)


def median(values: pd.Series) -> Effect:
    return _resampled(values.sort_values(), _median)


def percentage(shares: pd.Series) -> Effect:
    """The mean of values from -1 to 1, in percent."""
    effect = _resampled(100 * shares.astype(float), _mean)
    if effect.low == effect.high:
        # Resampling cannot show what no graph has shown. By the rule of three, this share of graphs might.
        unseen = 300 / effect.graphs
        return effect._replace(low=max(effect.low - unseen, min(effect.low, 0)), high=min(effect.high + unseen, 100))
    return effect


def _resampled(values: pd.Series, statistic: Callable[[np.ndarray, np.ndarray], np.ndarray]) -> Effect:
    """`statistic` takes the values and a matrix that says how often each resample holds each of them."""
    if values.empty:
        return Effect()
    graph, names = pd.factorize(values.index.get_level_values("graph"), sort=True)
    n, numbers = len(names), values.to_numpy(float)
    value = float(statistic(numbers, np.ones((1, len(numbers))))[0])
    if n < LEAST_GRAPHS:
        return Effect(value, graphs=n)
    draws = np.random.default_rng(0).multinomial(n, np.full(n, 1 / n), _RESAMPLES)
    low, high = np.quantile(statistic(numbers, draws[:, graph]), [_tail(n), 1 - _tail(n)])
    return Effect(value, float(low), float(high), n)


def _tail(n: int) -> float:
    """Plain percentiles are too narrow on few graphs. Hesterberg (2015) widens them as far as Student's t does."""
    freedom = n - 1
    student = _Z + (_Z**3 + _Z) / (4 * freedom) + (5 * _Z**5 + 16 * _Z**3 + 3 * _Z) / (96 * freedom**2)
    return NormalDist().cdf(-student * math.sqrt(n / freedom))


def _mean(values: np.ndarray, counts: np.ndarray) -> np.ndarray:
    return (counts * values).sum(axis=1) / counts.sum(axis=1)


def _median(ascending: np.ndarray, counts: np.ndarray) -> np.ndarray:
    below = counts.cumsum(axis=1)
    half = below[:, -1:] / 2
    return (ascending[(below < half).sum(axis=1)] + ascending[(below <= half).sum(axis=1)]) / 2
