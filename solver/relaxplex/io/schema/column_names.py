"""What the names in a header say about the columns. Only a known pair and a row index bear on which are the ends."""

import re
from itertools import combinations


def _word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


_SOURCES = _word_set("source src from origin sender start head quelle von origen origem")
_TARGETS = _word_set("target tgt trg dst dest destination to receiver recipient end tail ziel nach cible destino")
_OTHER_PAIRS = ({"u", "v"}, {"i", "j"}, {"row", "col"}, {"ego", "alter"}, {"subject", "object"}, {"bait", "prey"})
_ACTORS = _word_set("user person people member author actor customer student director")
_THINGS = _word_set("item movie film product paper book club event group board course project tag")
_VERTICES = _ACTORS | _word_set("node vertex id name label gene protein interactor character")
_NEIGHBOURS = _word_set("friend friends alter alters neighbor neighbors neighbour neighbours partner partners")
_MADE_UP = _word_set("v var level col column")
_INDEXES = _word_set("id index idx row no nr edge key unnamed")
_WEIGHTS = _word_set(
    "weight weights w value count n score strength frequency freq sign rating correlation corr r similarity gewicht"
)
_TIMES = _word_set(
    "t ts date time timestamp datetime year season month week day hour minute frame tick wave period round step "
    "start end onset terminus since created when"
)
_OTHER_TIMES = _word_set(
    "yr dt tstamp epoch era phase stage session snapshot slice interval quarter term semester chapter episode trial "
    "iteration generation order sequence seq version zeit datum jahr monat woche tag temps année annee mois jour "
    "fecha tiempo año ano mes día dia tempo anno tijd jaar window bin"
)
"""These may also name an end."""
_TYPES = _word_set(
    "types kind category cat relation rel relationship interaction channel mode modality medium role status state "
    "group community cluster module component cohort batch condition topic color colour sex gender directed direction "
    "context setting network platform art kategorie catégorie categorie tipo categoría categoria soort id key"
)
"""In the singular, since a plural such as `classes` is more often a count."""
_ENDINGS = ("type", "typ", "class", "code", "layer", "label", "time", "date", "stamp", "step", "point", "day", "year")
"""Of a time or a type, which may be one word with what it belongs to, as in `edgetype` and `timestep`."""
_MEASURES = _word_set(
    "distance dist length cost p pval pvalue padj q fdr age lag delay diff difference gap same mutual reciprocal "
    "rank elapsed offset reciprocated lat lon latitude longitude"
)


def words(name: str) -> list[str]:
    if name.isupper() or name.islower():
        name = re.sub(r"(?i)(?<=[a-z]{2})(node)?(id)?$", r" \1 \2", name, count=1)
    return [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\d_A-Z]+|\d+", name[:100])]


def known_pair(names: list[str]) -> tuple[int, int] | None:
    """The first two columns that are called like source and target, ego and alter, or node1 and node2."""
    split = [words(name) for name in names[:100]]
    for (i, a), (j, b) in combinations(enumerate(split), 2):
        numbered = len(a) > 1 and a[:-1] == b[:-1] and "".join(sorted((a[-1], b[-1]))) in ("12", "01", "ab")
        if (numbered and a[-2] in _VERTICES | _MADE_UP) or {*a, *b} in _OTHER_PAIRS or _are_directed(a, b):
            return i, j
    return None


def names_source_and_target(names: list[str]) -> bool:
    """Whether a row is a header whatever is below it. Other known names, such as v1 and v2, may well be labels."""
    return any(_are_directed(a, b) for a, b in combinations(map(words, names[:100]), 2))


def _are_directed(a: list[str], b: list[str]) -> bool:
    sides = set(a) ^ set(b)
    # Alone, start and end are as often times.
    if len(sides) != 2 or len(a) != len(b) or {*a, *b} == {"start", "end"}:
        return False
    return bool(sides & _SOURCES and sides & _TARGETS) and {*a, *b} - sides <= _VERTICES


def is_series(names: list[str]) -> bool:
    """Whether the columns are friend1, friend2, friend3 or the like."""
    stems = {tuple(word for word in words(name) if not word.isdigit()) for name in names}
    return len(stems) == 1 and not (_VERTICES | _NEIGHBOURS).isdisjoint(*stems)


def direction_column(names: list[str], rows: list[list[str]]) -> int | None:
    """The column that says of each edge whether it is directed, as Gephi's does."""
    for column, name in enumerate(names):
        values = {row[column].lower() for row in rows if column < len(row)}
        if name.lower() in ("type", "direction") and values & {"directed", "undirected", "mutual"}:
            return column
    return None


def are_two_modes(first: str, second: str) -> bool:
    """Whether two columns are named like different kinds of vertex, as user and movie are."""
    kinds = [(not _ACTORS.isdisjoint(name), not _THINGS.isdisjoint(name)) for name in map(words, (first, second))]
    return sorted(kinds) == [(False, True), (True, False)]


def is_index(name: str) -> bool:
    return all(word in _INDEXES or word == "0" for word in words(name)) and name != "0"


def is_weight(name: str) -> bool:
    return not _WEIGHTS.isdisjoint(words(name)) and not is_measure(name)


def is_measure(name: str) -> bool:
    """Whether it is a number of which 0 says nothing against an edge, such as a distance or a p-value."""
    return not _MEASURES.isdisjoint(words(name))


def is_no_weight(name: str) -> bool:
    """Whether it is a time, a type or an id."""
    named = any(word in _TIMES | _OTHER_TIMES | _TYPES or word.endswith(_ENDINGS) for word in words(name))
    return not is_weight(name) and (named or is_index(name))


def is_attribute(name: str) -> bool:
    """Whether the whole name is that of a weight, a time or a layer."""
    return len(split := words(name)) == 1 and len(name) > 1 and split[0] in _WEIGHTS | _TIMES | {"layer", "type"}
