"""What the names in a header say about the columns."""

import re
from itertools import combinations


def _vocabulary(text: str) -> frozenset[str]:
    return frozenset(text.split())


_SOURCES = _vocabulary("source src from origin sender start head quelle von origen origem")
_TARGETS = _vocabulary("target tgt trg dst dest destination to receiver recipient end tail ziel nach cible destino")
_FILLERS = _vocabulary("node vertex id name label")
_INDEXES = _vocabulary("id index idx row no nr edge key unnamed")
_ATTRIBUTES = _vocabulary(
    "weight weights w value count score cost distance length type kind relation interaction sign rating "
    "date time timestamp year note notes comment gewicht month day hour onset terminus duration layer predicate"
)
_NO_WEIGHTS = _vocabulary("t date time timestamp datetime year month day hour layer wave start end key id")
_ACTORS = _vocabulary("user person people member author actor customer student director")
_THINGS = _vocabulary("item movie film product paper book club event group board course project tag")
_VERTICES = _vocabulary(
    "person people user friend follower followee member author coauthor actor character employee manager parent child "
    "gene protein page item account customer ego alter neighbor neighbour partner col column left right first second "
    "bait prey interactor regulator subject object student respondent"
)
_MADE_UP = re.compile(r"(V|X|Var|level_|[Cc]ol(umn)?[ _]?|_c)[012]")
_ALL = _SOURCES | _TARGETS | _FILLERS | _VERTICES


def _words(name: str) -> list[str]:
    if name.isupper() or name.islower():
        name = re.sub(
            r"(?i)(?<=[a-z]{2})(node)?(id)?$", lambda match: f" {match[1] or ''} {match[2] or ''}", name, count=1
        )
    return [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\d_A-Z]+|\d+", name[:100])]


def possible_ends(names: list[str]) -> list[int]:
    """The columns that are not named like a weight or a row number."""
    columns = [column for column, name in enumerate(names) if name and not is_attribute(name)]
    unindexed = [column for column in columns if not is_index(names[column])]
    # Beside `parent_id`, `id` is an end.
    refers = sum("id" in _words(names[column]) for column in unindexed) == 1
    return unindexed if len(unindexed) >= 2 and not refers else columns


def named_ends(names: list[str]) -> tuple[int, int] | None:
    """The two columns that are named like the ends of an edge, if there is no doubt about them."""
    pair = min(filter(None, (directed_pair(names), numbered_pair(names))), default=None)
    if pair is None or names[pair[0]].lower() == "source":
        return pair
    # In `employee, manager, from, to` the last two are dates.
    return None if sum(column < pair[0] for column in possible_ends(names)) >= 2 else pair


def directed_pair(names: list[str]) -> tuple[int, int] | None:
    """The first two columns that are called source and target, or the like."""
    sources: dict[tuple[str, ...], int] = {}
    targets: dict[tuple[str, ...], int] = {}
    for column, name in enumerate(names[:100]):
        words = _words(name)
        if len(rest := [word for word in words if word not in _FILLERS]) == 1:
            side = sources if rest[0] in _SOURCES else targets if rest[0] in _TARGETS else {}
            side.setdefault(tuple(word for word in words if word in _FILLERS), column)
    pairs = [(column, targets[kind]) for kind, column in sources.items() if kind in targets]
    return min(((min(pair), max(pair)) for pair in pairs), default=None)


def numbered_pair(names: list[str]) -> tuple[int, int] | None:
    """The first two columns that are called like node1 and node2, or protein_a and protein_b."""
    words = [_words(name) for name in names[:100]]
    for (i, a), (j, b) in combinations(enumerate(words), 2):
        if len(a) > 1 and a[:-1] == b[:-1] and a[-1] + b[-1] in ("12", "01", "ab") and not is_attribute(names[i]):
            return i, j
    return None


def are_stock_names(first: str, second: str) -> bool:
    """Whether two columns have names that stand for any vertex, or that a program has made up, as R's V1 and V2."""
    if {first.lower(), second.lower()} in ({"u", "v"}, {"i", "j"}, {"a", "b"}, {"x", "y"}):
        return True
    return all(map(_MADE_UP.fullmatch, (first, second))) and numbered_pair([first, second]) is not None


def is_series(names: list[str]) -> bool:
    """Whether the columns are friend1, friend2, friend3 or the like."""
    stems = {tuple(word for word in _words(name) if not word.isdigit()) for name in names}
    return len(stems) == 1 and not _VERTICES.difference(("col", "column", "item")).isdisjoint(*stems)


def direction_column(names: list[str], rows: list[list[str]]) -> int | None:
    """The column that says of each tie whether it is directed, as Gephi's does."""
    for column, name in enumerate(names):
        values = {row[column].lower() for row in rows if column < len(row)}
        if name.lower() in ("type", "direction") and values & {"directed", "undirected", "mutual"}:
            return column
    return None


def are_two_modes(first: str, second: str) -> bool:
    """Whether two columns are named like different kinds of vertex, as user and movie are."""
    kinds = [(not _ACTORS.isdisjoint(words), not _THINGS.isdisjoint(words)) for words in map(_words, (first, second))]
    return sorted(kinds) == [(False, True), (True, False)]


def may_be_weight(name: str) -> bool:
    return not is_index(name) and _NO_WEIGHTS.isdisjoint(_words(name))


def is_attribute(name: str) -> bool:
    return not _ATTRIBUTES.isdisjoint(_words(name))


def is_index(name: str) -> bool:
    return all(word in _INDEXES or word == "0" for word in _words(name)) and name != "0"


def sounds_like_a_column(name: str) -> bool:
    return not _ALL.isdisjoint(_words(name))
