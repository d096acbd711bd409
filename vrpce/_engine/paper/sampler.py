"""The transition matrix, indexed so that a draw from one of its rows is quick.

A row is a floor that all arcs share plus an extra on the few that the elite has driven. Most draws
look only at its heaviest arcs. The rest walk the other arcs with an extra, and count those without
by the word. The depot's row has an extra on most arcs, so it is first sampled as a whole.
Where the customers fit in one word, walking is quick and neither short cut pays.
"""

from typing import NamedTuple

import numpy as np

from vrpce._engine.bits import ONE, Words, count_bits, lowest_bit, nth_bit, uniform
from vrpce._engine.jit import inlined, kernel
from vrpce._model.arrays import Floats, Ints, Row

HEAVY = 4
TRIES = 3
GUIDE = 1024  # a power of two, so that no product with it is rounded


class Transitions(NamedTuple):
    """The paper's P is `floor + extra`. The other fields index it."""

    floor: float
    extra: Floats  # (stops, stops)
    heavy: Ints  # (stops, HEAVY): the customers with the largest extra; 0 pads
    weights: Floats  # (stops, HEAVY + 1): their extra; last, all else in the row
    light: Words  # (stops, words): the other customers with an extra
    first_stops: Floats  # the running sum of the depot's row
    guide: Ints  # for each of `GUIDE` equal parts of that sum, the first customer in it


def uniform_transitions(stops: int) -> Transitions:
    transitions = Transitions(
        floor=1 / stops,
        extra=np.zeros((stops, stops)),
        heavy=np.zeros((stops, HEAVY), dtype=np.int32),
        weights=np.zeros((stops, HEAVY + 1)),
        light=np.zeros((stops, (stops + 63) // 64), dtype=np.uint64),
        first_stops=np.zeros(stops),
        guide=np.zeros(GUIDE, dtype=np.int32),
    )
    index_arcs(transitions)
    return transitions


@kernel
def index_arcs(transitions: Transitions) -> None:
    """Bring the index up to date with `floor` and `extra`. Changes `transitions`."""
    floor, extra, heavy, weights, light, first_stops, guide = transitions
    first_stops[0] = 0
    for stop in range(1, len(extra)):
        first_stops[stop] = first_stops[stop - 1] + floor + extra[0, stop]
    stop = 1
    for part in range(GUIDE):
        guide[part] = stop = _search(first_stops, stop, part / GUIDE)
    for here in range(len(extra)):
        for word in range(light.shape[1]):
            light[here, word] = 0
        for place in range(HEAVY):
            heavy[here, place] = weights[here, place] = 0
        weights[here, HEAVY] = floor * (len(extra) - 1)
        for customer in range(1, len(extra)):
            stop, weight = customer, extra[here, np.uint64(customer)]
            for place in range(HEAVY if here and weight and light.shape[1] > 1 else 0):
                if weight > weights[here, place]:
                    weights[here, place], weight = weight, weights[here, place]
                    heavy[here, place], stop = stop, heavy[here, place]
            if weight:
                light[here, stop // 64] |= ONE << np.uint64(stop % 64)
                weights[here, HEAVY] += weight


@inlined
def has(members: Words, stop: Row) -> bool:
    return bool(
        (members[np.uint64(stop) >> np.uint64(6)] >> (np.uint64(stop) & np.uint64(63))) & ONE
    )


@inlined
def try_first_stop(transitions: Transitions, allowed: Words, rng: Words) -> int:
    """One of the `allowed` customers by the depot's row, or 0 after a few misses."""
    running, guide = transitions.first_stops, transitions.guide
    for _ in range(TRIES if running[-1] > 0 else 0):
        chance = uniform(rng)
        stop = _search(running, guide[np.uint32(chance * GUIDE)], chance)
        if has(allowed, stop):
            return stop
    return 0


@inlined
def weigh_rest(transitions: Transitions, here: Row, allowed: Words) -> tuple[int, float]:
    """How many customers are `allowed`, and the extra of the light ones among them."""
    count, mass = 0, 0.0
    for word in range(len(allowed)):
        count += count_bits(allowed[word])
        bits = allowed[word] & transitions.light[here, word]
        while bits:
            mass += transitions.extra[here, np.uint64(64 * word + lowest_bit(bits))]
            bits &= bits - ONE
    return count, mass


@inlined
def pick_light(transitions: Transitions, here: Row, allowed: Words, left: float) -> int:
    """The allowed light arc at which their running extra passes `left`."""
    stop = 0
    for word in range(len(allowed)):
        bits = allowed[word] & transitions.light[here, word]
        while bits:
            stop = 64 * word + lowest_bit(bits)
            left -= transitions.extra[here, np.uint64(stop)]
            if left < 0:
                return stop
            bits &= bits - ONE
    return stop


@inlined
def _search(running: Floats, place: int, share: float) -> int:
    """From `place` on, the first place whose running sum is above that `share` of the whole."""
    while running[np.uint64(place)] <= share * running[-1] and place < len(running) - 1:
        place += 1
    return place


@inlined
def nth_member(members: Words, n: int) -> int:
    chosen, rest = 0, n
    for word in range(len(members) - 1):
        n -= count_bits(members[word])
        chosen += n >= 0
        rest = n if n >= 0 else rest
    return 64 * chosen + nth_bit(members[np.uint64(chosen)], rest)
