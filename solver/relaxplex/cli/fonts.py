"""Finding installed fonts for the characters that the default font lacks."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Literal

from matplotlib import font_manager, rcParams

Weight = Literal["normal", "bold"]


def families_for(characters: set[str], weight: Weight) -> tuple[list[str], set[str]]:
    """Font families for Matplotlib to try in turn, and those of the characters that no font has."""
    families = list(rcParams["font.family"])
    missing = characters.difference(*(_covered(family, weight, characters) for family in families))
    if not missing:
        return families, missing
    offers = {family: _covered(family, weight, missing) for family in _installed_families()}
    # The font that has most comes first, so that one script is not pieced together from several.
    while gained := offers[best := max(offers, key=lambda family: len(offers[family] & missing))] & missing:
        families.append(best)
        missing -= gained
    return families, missing


@contextmanager
def quiet_substitutions() -> Iterator[None]:
    """Matplotlib reports each font that has no bold face, and many have none."""
    log = logging.getLogger("matplotlib.font_manager")
    level = log.level
    log.setLevel(logging.ERROR)
    try:
        yield
    finally:
        log.setLevel(level)


def _installed_families() -> list[str]:
    manager = font_manager.fontManager
    # Matplotlib lists the fonts once, and would miss one that was installed on our advice.
    for path in sorted(set(font_manager.findSystemFonts()) - {font.fname for font in manager.ttflist}):
        with suppress(OSError, RuntimeError, ValueError):
            manager.addfont(path)
    # The font of last resort has a box for every character.
    names = {font.name for font in manager.ttflist if "lastresort" not in font.name.lower().replace(" ", "")}
    return sorted(names, key=lambda name: ("Sans" not in name, name))


def _covered(family: str, weight: Weight, characters: set[str]) -> set[str]:
    """Judged by the very face that would be drawn: a bold one often has fewer characters."""
    try:
        wanted = font_manager.FontProperties(family=[family], weight=weight)
        face = font_manager.get_font(font_manager.findfont(wanted, fallback_to_default=False))
    except (OSError, RuntimeError, ValueError):
        return set()
    return {character for character in characters if face.get_char_index(ord(character))}
