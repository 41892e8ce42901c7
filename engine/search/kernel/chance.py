"""Random numbers, from a generator kept in the State so that a seed fixes a run."""

import numpy as np

from engine.search.kernel.compiler import inlined
from engine.search.kernel.state import State

# Knuth's 64-bit linear congruential generator; only its high bits are used.
_MULTIPLIER, _INCREMENT, _LOW_BITS = np.uint64(6364136223846793005), np.uint64(1442695040888963407), np.uint64(11)


@inlined
def uniform(s: State) -> float:
    """From 0 up to, not including, 1."""
    s.random = s.random * _MULTIPLIER + _INCREMENT
    return float(np.int64(s.random >> _LOW_BITS)) * 2.0**-53


@inlined
def below(s: State, count: int) -> int:
    return int(uniform(s) * count)


@inlined
def chance(s: State, probability: float) -> bool:
    return uniform(s) < probability
