"""One thread's worth of search: its plan, its transition matrix and what it has found."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from vrpce._engine.elite import Plans, blank_plans
from vrpce._engine.hybrid.aim import Aim, new_aim
from vrpce._engine.hybrid.anneal import Best, Cooling, Walk, anneal, begin
from vrpce._engine.hybrid.elite import Elite, Focus
from vrpce._engine.hybrid.finds import CAPACITY, Finds
from vrpce._engine.hybrid.propose import sample_tour
from vrpce._engine.hybrid.routes import blank_routes, write_tour
from vrpce._engine.hybrid.scratch import new_scratch
from vrpce._engine.hybrid.terrain import Ground
from vrpce._engine.transitions import learn
from vrpce._model.arrays import Tour
from vrpce._engine.hybrid.knobs import K

STRIDE = 500  # steps between two looks at the clock

# Work that pauses after each stride, so that walkers can meet and a run can stop.
Strides = Iterator[None]


class Walker:
    def __init__(self, ground: Ground, seed: Sequence[int], alpha: float) -> None:
        stops = len(ground.problem.demand)
        self.ground, self.rng, self.steps = ground, np.random.default_rng(seed), 0
        self.runners_up: list[Plans] = []
        self._found: list[Plans] = []
        self._alpha = float(alpha)
        self._transitions = np.full((stops, stops), 1 / stops, dtype=np.float32)
        routes, room = blank_routes(ground.problem), blank_plans(CAPACITY, stops - 1)
        self._walk = Walk(
            routes,
            new_scratch(len(routes.nodes), int(self.rng.integers(2**62))),
            Best(np.zeros(6), np.zeros_like(room.tours[0])),
            Finds(np.zeros((0, 6)), *room, np.zeros((2, 5)), np.zeros(2, dtype=np.int32)),
        )
        self._focus: Focus = ()

    def aim(self, **given: float) -> Aim:
        """An aim with prices in typical legs; what is not given is free, or the problem's limit."""
        problem, _, scales = self.ground
        fields = {"overload": K.o0, "warp": K.w0, "closing": problem.closing, "fleet": problem.fleet}
        aim = new_aim(**fields | dict(p0=K.p0,p1=K.p1,p2=K.p2,p3=K.p3,p4=K.p4,p5=K.p5,p6=K.p6) | given, min_overload=K.floor/scales.load, min_warp=K.floor/scales.time)
        aim.distance /= scales.distance
        aim.overload /= scales.load
        for name in ("waiting", "delay", "warp"):
            aim[name] /= scales.time
        return aim

    def watch(self, elite: Elite, focus: Focus | None = None) -> None:
        """From now on keep the plans that improve `elite` on the objectives in `focus`."""
        self._set_aside()
        self._focus = focus or self._focus or elite.objectives
        finds, values = self._walk.finds, elite.front.values[elite.rows_on(self._focus)]
        finds.lens[:] = np.isin(np.arange(5), self._focus), elite.tie_break
        points = np.full((CAPACITY + len(values), 6), np.inf)
        points[CAPACITY:] = np.column_stack([values * finds.lens[0], values @ elite.tie_break])
        self._walk = self._walk._replace(finds=finds._replace(points=points))

    def hand_over(self) -> tuple[list[Plans], list[Plans]]:
        """The finds and the runners-up since the last call. `watch` must follow."""
        self._set_aside()
        both = self._found, self.runners_up
        self._found, self.runners_up = [], []
        return both

    def propose(self, aim: Aim, teachers: Tour) -> Tour:
        """Learn from `teachers`, then sample a plan."""
        learn(self._transitions, teachers, self._alpha)
        return sample_tour(self.ground.problem, self._transitions, aim, self._walk.scratch.rng)

    def begin(self, aim: Aim, tour: Tour) -> None:
        begin(self.ground.terrain, self._walk, aim, tour)

    def cool(self, aim: Aim, steps: float, hot: float, cold: float, adapt: float = K.adapt) -> Strides:
        """Anneal for about `steps` steps. Temperatures are in typical legs."""
        heats = np.geomspace(hot, cold, 1 + math.ceil(steps / STRIDE)).tolist()
        for before, after in zip(heats, heats[1:], strict=False):
            anneal(self.ground.terrain, self._walk, aim, Cooling(STRIDE, before, after, adapt))
            self.steps += STRIDE
            if self._walk.finds.state[0] == CAPACITY:
                self._set_aside()
            yield

    def best(self) -> Plans | None:
        """The cheapest plan within the aim's bounds since `begin`."""
        values, tour = self._walk.best
        return Plans(values[None, :5].copy(), tour[None].copy()) if values[5] < np.inf else None

    def tour(self) -> Tour:
        """The plan as it stands, feasible or not."""
        tour = np.zeros_like(self._walk.best.tour)
        write_tour(self._walk.routes, tour)
        return tour

    def _set_aside(self) -> None:
        points, values, tours, _, state = self._walk.finds
        if state[0]:
            self._found.append(Plans(values, tours).take(np.flatnonzero(points[: state[0], 0] < np.inf)))
        state[:] = 0
        points[:CAPACITY] = np.inf
