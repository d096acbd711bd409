"""Random numbers and bit tricks for kernels."""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from vrpce._engine.jit import inlined

Words = NDArray[np.uint64]

ONE = np.uint64(1)

# Row b lists the positions of the set bits of the byte b, lowest first.
_NTH_IN_BYTE = np.array(
    [sorted(range(8), key=lambda bit: not byte >> bit & 1) for byte in range(256)], dtype=np.uint8
)


@inlined
def scramble(word: np.uint64) -> np.uint64:
    """The output function of SplitMix64 (Steele, Lea and Flood, 2014)."""
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


@inlined
def uniform(rng: Words) -> float:
    """A number in [0, 1). Changes `rng`, whose first word is the generator's state."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    return float(np.int64(scramble(rng[0]) >> np.uint64(11))) * 2.0**-53


@inlined
def below(rng: Words, limit: int) -> int:
    """A whole number in [0, limit). Changes `rng`."""
    return int(uniform(rng) * limit)


def _count_bits(_: Any, word: Any) -> Any:
    return types.int64(types.uint64), lambda _, builder, __, args: builder.ctpop(args[0])


def _lowest_bit(_: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        return builder.cttz(args[0], context.get_constant(types.boolean, False))

    return types.int64(types.uint64), generate


def _fetch_add(_: Any, counter: Any, amount: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        first = context.make_array(counter)(context, builder, args[0]).data
        return builder.atomic_rmw("add", first, args[1], "seq_cst")

    return types.int64(counter, types.int64), generate


# Adds to the first entry of an int64 array, safely among threads, and returns what it was.
fetch_add: Any = intrinsic(_fetch_add)
count_bits: Any = intrinsic(_count_bits)
lowest_bit: Any = intrinsic(_lowest_bit)


@inlined
def nth_bit(word: np.uint64, n: int) -> int:
    """The position of the set bit that has `n` set bits below it. Free of branches."""
    byte = 0
    for width in range(8, 64, 8):
        byte += count_bits(word << np.uint64(64 - width)) <= n
    first = np.uint64(8 * byte)
    n -= count_bits(word & ((ONE << first) - ONE))
    return 8 * byte + _NTH_IN_BYTE[(word >> first) & np.uint64(255), np.uint64(n)]
