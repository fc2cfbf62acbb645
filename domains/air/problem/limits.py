"""The greatest sizes of a schedule. Below them, the kernels' 32-bit sums cannot overflow."""

MAX_DAYS = 31
"""The longest window, and how far outside it a flight may be dated."""
MAX_COUNT = 10**6
"""The most minutes, seats, passengers or movements. As a limit, it stands for none."""
MAX_AMOUNT = 10**9
MAX_PERIODS, MAX_CUT_PERIODS = 2 * 10**6, 3_000
"""The most periods in which movements are counted: for all daily limits, and for one incident."""
MAX_AIRPORTS, MAX_AIRCRAFT, MAX_FLIGHTS, MAX_PASSENGERS = 2_000, 10_000, 200_000, 10**7
MAX_CREWS, MAX_RANKS, MAX_ROSTER_LEGS = 20_000, 8, 100
MAX_PERSONS = 50
"""The most persons in one crew, and the most crews of one rank that a flight needs."""
MAX_SECTOR_COLUMNS, MAX_TOTALS = 16, 16
"""The most columns by sectors, and the most rolling totals, in a table of crew rules."""
NO_END = 10**12
"""A time after every other."""
