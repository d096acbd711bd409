"""One step of Algorithm 2: drawing the next customer among the feasible ones."""

from typing import NamedTuple

import numpy as np

from vrpce._engine.bits import ONE, Words, uniform
from vrpce._engine.jit import inlined
from vrpce._engine.paper.feasible import Feasible
from vrpce._engine.paper.sampler import (
    HEAVY,
    Transitions,
    has,
    nth_member,
    pick_light,
    try_first_stop,
    weigh_rest,
)
from vrpce._engine.problem import SLACK, Problem
from vrpce._model.arrays import Floats, Row

# Where a vehicle is, when it can leave, and what it has delivered.
Vehicle = tuple[Row, float, float]


class Scratch(NamedTuple):
    unvisited: Words
    allowed: Words  # the feasible customers, and perhaps a few more
    rng: Words
    running: Floats  # the sum of the feasible heavy arcs so far


@inlined
def _fits(problem: Problem, feasible: Feasible, vehicle: Vehicle, stop: Row) -> bool:
    here, clock, load = vehicle
    in_time = clock + problem.travel_time[here, stop] <= feasible.last_start[stop]
    return in_time & (load <= problem.capacity + SLACK - problem.demand[stop])


@inlined
def draw(
    problem: Problem,
    feasible: Feasible,
    transitions: Transitions,
    scratch: Scratch,
    vehicle: Vehicle,
) -> int:
    """A feasible customer in proportion to P, or 0 if there is none. Changes `scratch`.

    This is rejection sampling: whatever turns out not to be feasible is drawn again. Where P is
    zero on all feasible customers, they are equally likely.
    """
    here, clock, load = vehicle
    unvisited, allowed, rng, running = scratch
    heavy = left = 0.0
    if len(allowed) > 1 and transitions.weights[here, 0]:
        for place in range(HEAVY):
            arc = np.uint32(transitions.heavy[here, place])
            is_open = has(unvisited, arc) & _fits(problem, feasible, vehicle, arc)
            running[place] = heavy = heavy + transitions.weights[here, place] * is_open
        left = uniform(rng) * (heavy + transitions.weights[here, HEAVY]) - heavy
    if left >= 0:
        hour, fill = np.uint32(clock * feasible.clock_scale), np.uint32(load * feasible.load_scale)
        for word in range(len(allowed)):
            allowed[word] = (
                unvisited[word] & feasible.by_clock[here, hour, word] & feasible.by_load[fill, word]
            )
        while True:
            stop, left = _draw_from_rest(transitions, scratch, here, heavy, left)
            if left < 0:
                break
            if not stop or _fits(problem, feasible, vehicle, np.uint64(stop)):
                return stop
            allowed[np.uint64(stop >> 6)] ^= ONE << np.uint64(stop & 63)
            left = np.inf
    place = 0
    for other in range(HEAVY - 1):
        place += running[other] - heavy <= left
    return transitions.heavy[here, np.uint64(place)]


@inlined
def _draw_from_rest(
    transitions: Transitions, scratch: Scratch, here: Row, heavy: float, left: float
) -> tuple[int, float]:
    """Go on with a draw that fell `left` beyond the `heavy` mass.

    If that is beyond all allowed arcs too, draw anew. Returns a customer, or else a negative
    `left`, where the new draw fell on a heavy arc.
    """
    allowed, rng, floor = scratch.allowed, scratch.rng, transitions.floor
    stop = 0 if here or len(allowed) == 1 else try_first_stop(transitions, allowed, rng)
    if stop:
        return stop, 0.0
    count, light = weigh_rest(transitions, here, allowed)
    if count == 0:
        return 0, 0.0
    if heavy + light == 0:
        return nth_member(allowed, int(uniform(rng) * count)), 0.0
    rest = light + floor * count
    if not heavy or left >= rest:
        left = uniform(rng) * (heavy + rest) - heavy
    if left < 0:
        return 0, left
    if left < light or not floor:
        return pick_light(transitions, here, allowed, left), 0.0
    return nth_member(allowed, min(count - 1, int((left - light) / floor))), 0.0
