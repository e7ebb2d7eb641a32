"""The parts of the solver that can be switched off, to measure what each contributes. None affects the answer."""

from enum import IntEnum


class Technique(IntEnum):
    """Bits of a mask."""

    KNAPSACK = 1
    FORCING = 2
    DOMINANCE = 4
    RENUMBERING = 8
    SUPPORT = 16
    COLOURING = 32
    TRIAL = 64
    SYMMETRY = 128
    LOCAL_SEARCH = 256
    COMPONENTS = 512
    CONFLICTS = 1024
