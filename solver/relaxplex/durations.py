"""Forecast times as a person would say them."""

DAY = 86_400
_YEAR = 365.25 * DAY
_UNITS = {"years": _YEAR, "days": DAY, "hours": 3600, "minutes": 60, "seconds": 1}


def in_words(seconds: float) -> str:
    """Two seconds or more, rounded down to one digit."""
    if seconds >= 1e6 * _YEAR:
        return "a million years"
    number, unit = next((int(seconds / length), unit) for unit, length in _UNITS.items() if seconds >= 2 * length)
    return f"{number - number % 10 ** (len(str(number)) - 1):,} {unit}"
