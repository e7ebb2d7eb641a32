"""Random graphs in random tables: the ends among other columns, in any order, under any header or none."""

import csv
import io
import random
from dataclasses import dataclass
from itertools import combinations

import pandas as pd

SYLLABLES = ["an", "bel", "cor", "da", "el", "fi", "gus", "ha", "ir", "jo", "ka", "lin", "mo", "ne", "ol", "pia", "ru"]
KNOWN_NAMES = [("source", "target"), ("From", "To"), ("node1", "node2"), ("i", "j"), ("sender_id", "recipient_id")]
PLAIN_NAMES = [
    ("Winner", "Loser"),
    ("lender", "borrower"),
    ("comment_author", "post_author"),
    ("Home team", "Away team"),
    ("citing", "cited"),
    ("day_nurse", "night_nurse"),
    ("id", "parent_id"),
    ("Wer", "Wen"),
    ("score_giver", "rated"),
    ("country1", "country2"),
]
WEIGHT_NAMES = ["weight", "n", "Meetings", "amount", "co-occurrences", "Total score"]
WEIGHTS = [
    (["1", "2", "3", "5", "8"], ["0", "", "NA"]),
    (["1"], ["0"]),
    (["0.5", "1.25", "2e-05", "3.0"], ["0.0", "-0.0", "nan", "0e0"]),
    (["0,5", "12,25", "3"], ["0,0", "0", "#N/A"]),
    (["650", "1,200", "12,500", "1,200,000"], ["0", "-"]),
    (["TRUE"], ["FALSE", "NA"]),
    (["yes", "Yes"], ["no", "No"]),
    (["$5.00", "$1,200.50"], ["$0.00"]),
    (["45%", "100%"], ["0%"]),
]
"""Spellings of a tie, and of none."""


@dataclass
class Table:
    pairs: list
    """The edges. Some rows may list other pairs, with a weight that is no tie."""
    names: list
    """Empty if it has no header."""
    rows: list
    ends: tuple
    """Positions from 1."""

    def text(self, generator):
        spaced = any(
            not cell or " " in cell or "#" in cell for row in [self.names, *self.rows] for cell in map(str, row)
        )
        delimiter = generator.choice(",,\t;" + " " * (not spaced))
        quoting = generator.choice([csv.QUOTE_MINIMAL, csv.QUOTE_MINIMAL, csv.QUOTE_NONNUMERIC])
        writer = csv.writer(text := io.StringIO(), delimiter=delimiter, quoting=quoting)
        writer.writerows([self.names] * bool(self.names) + self.rows)
        return text.getvalue()

    def frame(self):
        return pd.DataFrame(self.rows, columns=self.names or None)


def random_labels(generator, n):
    match generator.randrange(10):
        case 0 | 1:
            first = generator.randrange(2)
            return list(range(first, first + n))
        case 2:
            return sorted(generator.sample(range(1000, 1000 + generator.choice([3, 1000]) * n), n))
        case 3:
            return [f"P{v:05}" for v in generator.sample(range(10**5), n)]
        case 4:
            return [f"v{v}" for v in range(n)]
        case 5:
            return [f"415 555 {v}" for v in generator.sample(range(1000, 10**4), n)]
        case 6:
            return [f"{generator.choice(['%C3%89', '#', 'x'])}{name}" for name in random_words(generator, n)]
        case 7:
            return [f"{name}, {generator.choice('ABC')}." for name in random_words(generator, n)]
    return random_words(generator, n)


def random_words(generator, n):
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

    first = generator.randrange(2)
    return {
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
    }


def spells(generator, m):
    step = generator.choice([1, 20])
    starts = [5000 + step * generator.randrange(m) for _ in range(m)]
    starts = generator.choice([starts, sorted(starts)])
    return [("start", starts), ("end", [start + step * generator.randrange(1, 4) for start in starts])]


def random_table(seed):
    generator = random.Random(seed)
    pairs, headed = random_pairs(generator), generator.random() < 0.75
    others = generator.sample(list(other_columns(generator, len(pairs)).items()), generator.randrange(3))
    if len(others) < 2 and generator.random() < 0.2:
        others += spells(generator, len(pairs))
    names = generator.choice(KNOWN_NAMES + PLAIN_NAMES)
    ends = list(zip(names, zip(*pairs, strict=True), strict=True))
    if generator.random() < 0.7:
        ties, no_ties = generator.choice(WEIGHTS)
        absent = {row for row in range(1, len(pairs)) if generator.random() < 0.2} if seed % 2 else set()
        weights = [generator.choice(no_ties if row in absent else ties) for row in range(len(pairs))]
        others.insert(0, (generator.choice(WEIGHT_NAMES), weights))
        pairs = [pair for row, pair in enumerate(pairs) if row not in absent]
    columns = ends + others
    # Without a header, only the place after the ends can tell the weight.
    if generator.random() < 0.5 and (headed or len(pairs) == len(ends[0][1])):
        generator.shuffle(columns)
    rows = list(zip(*(values for _, values in columns), strict=True))
    return Table(pairs, [name for name, _ in columns] * headed, rows, tuple(columns.index(end) + 1 for end in ends))
