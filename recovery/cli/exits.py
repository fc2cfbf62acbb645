from enum import IntEnum


class Exit(IntEnum):
    VALID = 0
    VIOLATIONS = 1
    BAD_INPUT = 2
    NO_PLAN = 3
