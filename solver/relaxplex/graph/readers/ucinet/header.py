"""The part of a DL file before `data:`. Its keywords come in any order, case and spacing."""

import re
from dataclasses import dataclass, field

from relaxplex.graph.numbers import integer
from relaxplex.graph.readers.lines import Lines, shown

START = re.compile(r'[\s"]*dl[\s,;"]+((n|nr|nc|nm)[\s,;"=]+\d|format\b|(row |col\w* )?labels\b)', re.IGNORECASE)
_TOKEN = re.compile(r'"([^"]*)"|\'([^\']*)\'(?![^\s,;])|([^\s,;]+)')
_DATA = re.compile(r'(?:^|[\s,;"])data\s*:"?|^\s*data\s*$', re.IGNORECASE)
_KEYWORD = re.compile(
    r"""(?<![^\s,;])(?:
        (?:(?P<side>row|col|column|level|matrix)\s+)?labels?(?:\s+(?P<embedded>embedded)\b\s*:?|\s*:|[ \t]*$)
      | (?P<key>n|nr|nc|nm|format|diagonal)\s*=\s*(?P<value>\w+)
    )|"[^"\n]*" """,
    re.IGNORECASE | re.VERBOSE | re.MULTILINE,
)
_SHAPES = {
    **{name: name for name in ("fullmatrix", "upperhalf", "lowerhalf", "edgelist1", "edgelist2")},
    **{name: name for name in ("nodelist1", "nodelist2")},
    "fm": "fullmatrix",
    "full": "fullmatrix",
    "uh": "upperhalf",
    "lh": "lowerhalf",
    "el1": "edgelist1",
    "el2": "edgelist2",
    "nl1": "nodelist1",
    "nl2": "nodelist2",
    "edgelist": "edgelist1",
    "nodelist": "nodelist1",
}
_MAX_HEADER_CHARACTERS = 1 << 26


@dataclass
class Header:
    counts: dict[str, int] = field(default_factory=dict)
    """n, or nr and nc; and nm."""
    shape: str = "fullmatrix"
    diagonal: bool = True
    labels: dict[str, list[str]] = field(default_factory=dict)
    """Under row, col and level."""
    embedded: set[str] = field(default_factory=set)
    """The sides whose labels stand in the data."""
    rest: str = ""
    """What follows `data:` on its line."""

    def size(self, side: str) -> int:
        if side == "level":
            return self.counts.get("nm", 1)
        return self.counts.get("nr" if side == "row" else "nc", self.counts.get("n", -1))


def tokens(text: str) -> list[str]:
    return ["".join(groups) for groups in _TOKEN.findall(text)]


def read_header(lines: Lines) -> Header:
    header, parts, size = Header(), [], 0
    for line in lines:
        if data := _DATA.search(line):
            parts.append(line[: data.start()])
            header.rest = line[data.end() :]
            break
        parts.append(line)
        if (size := size + len(line) + 1) > _MAX_HEADER_CHARACTERS:
            raise lines.error("the DL header goes on for too long; 'data:' may be missing")
    else:
        raise lines.error("the DL file ends before 'data:'; it may be cut short")
    settings, lists = _split(header, "\n".join(parts))
    _apply(header, [word.lower() for word in tokens(settings.replace("=", " ").replace(":", " "))], lines)
    if min(header.size("row"), header.size("col")) < 0:
        raise lines.error("the DL header gives neither 'n' nor 'nr' and 'nc'")
    for side, text in lists.items():
        if text.strip():
            header.labels[side] = _labels(text, header.size(side), lines)
    return header


def _split(header: Header, text: str) -> tuple[str, dict[str, str]]:
    """The settings, and the text of each list of labels, which runs up to the next keyword."""
    matches = [match for match in _KEYWORD.finditer(text) if not match[0].startswith('"')]
    settings, lists = [text[: matches[0].start()] if matches else text], {}
    for match, end in zip(matches, [match.start() for match in matches[1:]] + [len(text)], strict=False):
        side, following = (match["side"] or "").lower(), text[match.end() : end]
        sides = {"": ["row", "col"], "column": ["col"], "matrix": ["level"]}.get(side, [side])
        if match["embedded"]:
            header.embedded.update(sides)
        if match["key"] or match["embedded"]:
            settings.append(following if match["embedded"] else match[0] + following)
        else:
            lists.update(dict.fromkeys(sides, following))
    return " ".join(settings), lists


def _apply(header: Header, words: list[str], lines: Lines) -> None:
    remaining = iter(words[words.index("dl") + 1 :] if "dl" in words else words)
    for word in remaining:
        if word in ("n", "nr", "nc", "nm"):
            if (count := integer(next(remaining, ""))) is None or count < 0:
                raise lines.error(f"the DL header has no count after {word!r}")
            header.counts[word] = count
        elif word in _SHAPES:
            header.shape = _SHAPES[word]
        elif word in ("present", "absent"):
            header.diagonal = word == "present"
        elif word == "embedded":
            header.embedded.update(("row", "col"))
        elif word not in ("format", "diagonal"):
            raise lines.error(f"the DL header has {shown(word)}, which is not read; save the data as a full matrix")


def _labels(text: str, count: int, lines: Lines) -> list[str]:
    """Unquoted labels hold spaces if that is what makes their number right."""
    whole = [label for part in re.split(r"[,\t\n]", text) if (label := part.strip().strip('"'))]
    for labels in (tokens(text), whole):
        if len(labels) == count:
            return labels
    raise lines.error(f"the DL header lists {len(tokens(text)):,} labels where it declares {count:,}")
