"""A guide to `expected-late`: each arrival's mean and variance, carried along the route."""

import math

from vrpce._engine.jit import inlined
from vrpce._engine.route_service.clock import last_closing
from vrpce._engine.route_service.rules import Kind
from vrpce._model.arrays import Floats, Records
from vrpce._model.objectives import TOLERANCE

# The real times are lognormal, so their late tail is longer than a normal one.
_TAIL = 1.1


@inlined
def chance_below(z: float) -> float:
    """The normal distribution, to three decimals (Page, 1977)."""
    if abs(z) > 4.5:
        return 1.0 * (z > 0)
    return 1 / (1 + math.exp(-1.5976 * z * (1 + 0.04417 * z * z)))


@inlined
def expected_late(table: Floats, kind: Kind, calls: Records, end: int) -> float:
    """Of a route whose starts are known. A wait absorbs both (Clark, 1961). Changes `calls`."""
    mean, behind = calls[0].leave, calls[0].taken
    own = shared = late = 0.0  # the variance of legs and services, and the deviation of the day
    for position in range(1, end + 1):
        call = calls[position]
        mean, shared = mean + call.driving, shared + kind.day_spread * call.driving
        own += (kind.leg_spread * call.driving) ** 2
        while behind < call.taken:
            mean, behind = mean + kind.rest_length[behind], behind + 1
        spread = call.spread = math.sqrt(own + shared * shared) + TOLERANCE
        opens = max(call.ready, call.release, call.hold)
        if call.is_stop:
            closes = last_closing(table, call.window, call.windows, call.due, call.start)
            z = (mean - closes - 5 * TOLERANCE) / spread
            late += chance_below(z / _TAIL if z < 0 else z)
        if call.start > mean + TOLERANCE and (call.windows or calls[position - 1].taken < behind):
            opens = call.start
        z = (mean - opens) / spread
        if z < 3:
            passes, density = chance_below(z), math.exp(-0.5 * z * z) / math.sqrt(2 * math.pi)
            first = max(0.0, z * passes + density)
            second = (z * z + 1) * passes + z * density
            mean, shared = opens + spread * first, shared * passes
            own = max(0.0, spread * spread * (second - first * first) - shared * shared)
        mean += call.service
        own += (kind.service_spread * call.service * call.is_stop) ** 2
    return late
