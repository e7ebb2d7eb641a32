"""Random graphs in random tables: the ends among other columns, in any order, under any header or none."""

import random
from dataclasses import dataclass
from itertools import combinations

import pandas as pd

SYLLABLES = ["an", "bel", "cor", "da", "el", "fi", "gus", "ha", "ir", "jo", "ka", "lin", "mo", "ne", "ol", "pia", "ru"]
END_NAMES = [("source", "target"), ("from", "to"), ("node1", "node2"), ("i", "j"), ("lender", "borrower"), ("u", "v")]
BLIND_NAMES = ["kx", "qof", "zed", "wib", "yam", "vex"]


@dataclass
class Table:
    pairs: list
    names: list
    """Empty if it has no header."""
    rows: list
    ends: tuple
    """Positions from 1."""

    def text(self, generator):
        delimiter = generator.choice([",", ",", "\t", ";", " "])
        blank = "NA" if delimiter == " " else generator.choice(["", "NA"])
        lines = [delimiter.join(blank if cell is None else str(cell) for cell in row) for row in self.rows]
        return "\n".join([delimiter.join(self.names)] * bool(self.names) + lines) + "\n"

    def frame(self):
        return pd.DataFrame(self.rows, columns=self.names or None)


def random_labels(generator, n):
    match generator.randrange(6):
        case 0 | 1:
            first = generator.randrange(2)
            return list(range(first, first + n))
        case 2:
            return sorted(generator.sample(range(1000, 1000 + generator.choice([3, 1000]) * n), n))
        case 3:
            return [f"P{v:05}" for v in generator.sample(range(10**5), n)]
        case 4:
            return [f"v{v}" for v in range(n)]
    return generator.sample([(a + b + c).title() for a, b, c in combinations(SYLLABLES, 3)], n)


def random_pairs(generator):
    n = generator.choice([8, 12, 20, 40, 120])
    labels = random_labels(generator, n)
    m = min(generator.choice([2, 3, 5]) * n, n * (n - 1) // 3)
    hubs = [1 / (v + 1) ** generator.choice([0, 0, 0.7]) for v in range(n)]
    edges = set()
    while len(edges) < m:
        u, v = sorted(generator.choices(range(n), hubs, k=2))
        edges |= {(u, v)} if u != v else set()
    pairs = sorted(edges)
    match generator.randrange(5):
        case 0:
            pairs = sorted(pairs + [(v, u) for u, v in pairs])
        case 1:
            generator.shuffle(pairs)
        case 2:
            pairs = [tuple(generator.sample(pair, 2)) for pair in generator.sample(pairs, m)]
        case 3:
            pairs = [tuple(generator.sample(pair, 2)) for pair in pairs + generator.choices(pairs, k=m // 2)]
            generator.shuffle(pairs)
    return [(labels[u], labels[v]) for u, v in pairs]


def other_columns(generator, m):
    def some(values):
        return generator.choices(values, k=m)

    first, top = generator.randrange(2), generator.choice([3, 5, 9, 100])
    return {
        "weight": some(range(1, top + 1)),
        "score": [round(generator.random(), 3) for _ in range(m)],
        "sign": some([1, 1, -1]),
        "t": sorted(some(range(28_800, 28_800 + 20 * m, 20))),
        "timestamp": some(range(1_600_000_000, 1_700_000_000)),
        "year": some(range(1990, 2020)),
        "id": list(range(first, first + m)),
        "layer": sorted(some(range(1, generator.choice([3, 4, 7])))),
        "kind": some(["friend", "kin", "work"]),
        "grade": some("ABC"),
        "study": some([f"PMID{number}" for number in generator.sample(range(10**6), m // 2)]),
        "date": [
            f"2021-{month:02}-{day:02}" for month, day in zip(some(range(1, 13)), some(range(1, 29)), strict=True)
        ],
        "fold": some([None, 0.5, 1.25, 2.0, 3.75]),
        "one": [1] * m,
    }


def spells(generator, m):
    step = generator.choice([1, 20])
    starts = [5000 + step * generator.randrange(m) for _ in range(m)]
    starts = generator.choice([starts, sorted(starts)])
    return [("start", starts), ("end", [start + step * generator.randrange(1, 4) for start in starts])]


def random_table(seed):
    generator = random.Random(seed)
    pairs = random_pairs(generator)
    others = generator.sample(list(other_columns(generator, len(pairs)).items()), generator.randrange(4))
    ends = list(zip(generator.choice(END_NAMES), zip(*pairs, strict=True), strict=True))
    if len(others) < 2 and generator.random() < 0.25:
        others += spells(generator, len(pairs))
    columns = ends + others
    if generator.random() < 0.8:
        generator.shuffle(columns)
    names = generator.choice([[], [name for name, _ in columns], generator.sample(BLIND_NAMES, len(columns))])
    rows = list(zip(*(values for _, values in columns), strict=True))
    return Table(pairs, names, rows, tuple(columns.index(end) + 1 for end in ends))
