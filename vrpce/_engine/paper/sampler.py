"""Drawing the next customer from a row of the transition matrix, among the feasible ones.

A row is a floor that all arcs share plus an extra on the few that the elite has driven. A draw
therefore walks only the feasible arcs with an extra, and counts the others by the word.
"""

from typing import NamedTuple

import numpy as np

from vrpce._engine.bits import ONE, Words, count_bits, lowest_bit, nth_bit
from vrpce._engine.jit import inlined, kernel
from vrpce._model.arrays import Floats


class Transitions(NamedTuple):
    """The paper's P is `floor + extra`."""

    floor: float
    extra: Floats  # (stops, stops)
    driven: Words  # (stops, words): where `extra` is above 0


def uniform_transitions(stops: int) -> Transitions:
    driven = np.zeros((stops, (stops + 63) // 64), dtype=np.uint64)
    return Transitions(1 / stops, np.zeros((stops, stops)), driven)


@kernel
def mark_driven(transitions: Transitions) -> None:
    """Bring `transitions.driven` up to date."""
    _, extra, driven = transitions
    for here in range(len(extra)):
        for word in range(driven.shape[1]):
            bits = np.uint64(0)
            for bit in range(min(64, len(extra) - 64 * word)):
                bits |= np.uint64(extra[here, np.uint64(64 * word + bit)] > 0) << np.uint64(bit)
            driven[here, word] = bits


@inlined
def draw(transitions: Transitions, here: int, allowed: Words, chance: float) -> int:
    """One of the `allowed` customers, in proportion to P, or 0 if there is none.

    `chance` is uniform on [0, 1). Where P is zero on all of them, they are equally likely.
    """
    floor, extra, driven = transitions
    count, mass = 0, 0.0
    for word in range(len(allowed)):
        count += count_bits(allowed[word])
        bits = allowed[word] & driven[here, word]
        while bits:
            mass += extra[here, np.uint64(64 * word + lowest_bit(bits))]
            bits &= bits - ONE
    if count == 0:
        return 0
    if mass == 0:
        return _nth_member(allowed, int(chance * count))
    left = chance * (mass + floor * count)
    if left >= mass and floor > 0:
        return _nth_member(allowed, min(count - 1, int((left - mass) / floor)))
    stop = 0
    for word in range(len(allowed)):
        bits = allowed[word] & driven[here, word]
        while bits:
            stop = 64 * word + lowest_bit(bits)
            left -= extra[here, np.uint64(stop)]
            if left < 0:
                return stop
            bits &= bits - ONE
    return stop


@inlined
def _nth_member(members: Words, n: int) -> int:
    chosen, rest = 0, n
    for word in range(len(members) - 1):
        n -= count_bits(members[word])
        chosen += n >= 0
        rest = n if n >= 0 else rest
    return 64 * chosen + nth_bit(members[np.uint64(chosen)], rest)
