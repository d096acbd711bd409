"""What a walker does next: which part of the front it aims at, and by which kind of search."""

import math
from collections.abc import Callable
from itertools import combinations

import numpy as np

from vrpce._engine.elite import Plans, join
from vrpce._engine.hybrid.aim import Aim
from vrpce._engine.hybrid.elite import Elite, Focus
from vrpce._engine.hybrid.knobs import K
from vrpce._engine.hybrid.walker import Strides, Walker
from vrpce._model.arrays import Floats, Tour
from vrpce._model.objectives import Objective, TOLERANCE

VEHICLES, DISTANCE, MAKESPAN, WAITING, DELAY = Objective
NAMES = {DISTANCE: "distance", WAITING: "waiting", DELAY: "delay"}


class Tactics:
    def __init__(self, walker: Walker, elite: Elite, budget: Callable[[], float], near) -> None:
        self.walker, self.elite, self.budget, self.near = walker, elite, budget, near
        self.rng = walker.rng
        self.problem, _, self.scales = walker.ground
        self.n = len(self.problem.demand) - 1
        self.spent: dict = {}
        self.done = False

    def between(self, low, high):
        return math.exp(self.rng.uniform(math.log(low), math.log(high)))

    def chance(self, p):
        return self.rng.random() < p

    def run(self) -> Strides:
        walker, elite = self.walker, self.elite
        if not len(elite.front.values):
            yield from self.opening()
        while not elite.is_ideal(elite.objectives):
            pairs = [p for p in combinations(sorted(elite.objectives), 2) if not elite.is_ideal(p)]
            shares = {}
            for pair in pairs:
                for kind, share in self.shares(pair).items():
                    shares[pair, kind] = share
            if len(elite.objectives) > 2:
                shares[elite.objectives, "around"] = 0.15 * len(pairs) or 1
            if self.near is not None:
                shares = {(elite.objectives, "around"): 1}
            focus, kind = key = min(shares, key=lambda k: (self.spent.get(k, 0) + self.rng.random() * 20 * self.n) / shares[k])
            walker.watch(elite, focus)
            before = walker.steps
            for _ in getattr(self, kind)(focus):
                yield
                if elite.is_ideal(focus):
                    break
            self.spent[key] = self.spent.get(key, 0) + max(walker.steps - before, 500)
        walker.watch(elite, elite.objectives)
        yield from self.tidy(elite.objectives)
        self.done = True
        while True:
            yield

    def shares(self, pair):
        values = self.elite.front.values[self.elite.rows_on(pair)]
        left = 1 - self.walker.steps / self.budget()
        can_cut = values[:, 0].min() > self.elite.bounds[0]
        if pair == (VEHICLES, MAKESPAN):
            shares = {"squeeze": 0.75, "cut": 0.2 * can_cut, "tidy": 0.05}
        elif VEHICLES in pair:
            shares = {"cut": 0.5 * can_cut, "light": 0.2, "deep": 0.3}
            if DISTANCE in pair: shares = {"cut": 0.2 * can_cut, "light": 0.1, "deep": 0.7}
        elif pair == (MAKESPAN, WAITING):
            shares = {"squeeze": 0.45, "cut": 0.15 * can_cut, "light": 0.3, "deep": 0.1}
        elif WAITING in pair:
            shares = {"cut": 0.3 * can_cut, "light": 0.35, "deep": 0.35}
        elif MAKESPAN in pair:
            shares = {"cut": 0.04 * can_cut, "light": 0.4, "deep": 0.5, "squeeze": 0.06}
        else:
            shares = {"cut": 0.05 * can_cut, "light": 1 - K.deepshare, "deep": K.deepshare}
        if left < 0.08:
            shares["deep"] = 0
        return {k: v for k, v in shares.items() if v}

    def length(self, wanted):
        steps = self.walker.steps
        return min(wanted, max(5 * self.n, steps), max(2000, self.budget() - steps))

    def opening(self) -> Strides:
        walker = self.walker
        prices = {"distance": 1.0, "delay": self.between(0.01, 3) * (DELAY in self.elite.objectives)}
        aim = walker.aim(**prices, overload=100, warp=100)
        walker.begin(aim, np.zeros(2 * self.n, np.int16))
        yield from walker.cool(aim, 5 * self.n, 0.5, 0.05)
        while not len(self.elite.front.values):
            for _ in self.fit(walker.tour(), self.problem.fleet, self.problem.closing, self.length(1000*self.n)):
                yield
                if len(self.elite.front.values):
                    return
            yield

    def prices(self, focus, values):
        weighted = [z for z in focus if z in NAMES]
        if len(weighted) < 2:
            if weighted == [WAITING]:
                return {"waiting": 1.0, "distance": 0.001}
            if weighted == [DELAY]:
                return {"delay": 1.0, "distance": self.between(0.01, 1)}
            return {"distance": 1.0}
        a, b = weighted
        unit = np.array([1, self.scales.distance, 1, self.scales.time, self.scales.time])
        points = (values / unit)[:, [a, b]]
        if len(points) == 1 or self.chance(0.1):
            ratio = self.between(0.001, 10)
        else:
            def slope(i, j):
                return (points[j, 0] - points[i, 0]) / (points[i, 1] - points[j, 1])
            u = self.rng.random()
            last = len(points) - 1
            if u < 0.15:
                ratio = slope(0, last) * self.between(0.01, 0.3)
            elif u < 0.4:
                ratio = max(slope(last * 9 // 10, last), 0.03) * self.between(1, 10)
            else:
                i, j = sorted(self.rng.choice(len(points), 2, replace=False))
                ratio = slope(i, j) * self.between(0.5, 2)
        top = max(1, ratio / (3 if b == DELAY else 1))
        return {"distance": 0.001} | {NAMES[a]: 1 / top, NAMES[b]: ratio / top}

    def step(self):
        tick = self.scales.tick
        return tick * math.ceil(self.between(0.01, 0.2) * self.scales.time / tick)

    def target(self, focus):
        """An aim and the plan of the front that suits it best."""
        rows = self.elite.rows_on(focus)
        values = self.elite.front.values[rows]
        given = self.prices(focus, values)
        if MAKESPAN in focus:
            low, high, u = values[:, 2].min(), values[:, 2].max(), self.rng.random()
            if u < 0.15:
                closing = self.problem.closing
            elif u < 0.3 and low > self.elite.bounds[2]:
                closing = self.elite.bounds[2] if self.chance(0.5) else low - self.step()
            elif u < 0.4:
                closing = low
            else:
                closing = self.rng.uniform(low, high + 0.1 * (high - low))
                closing = low + self.scales.tick * round((closing - low) / self.scales.tick)
            given["closing"] = min(max(closing, self.elite.bounds[2]), self.problem.closing)
        if VEHICLES in focus:
            given["fleet"] = self.rng.choice(values[:, 0])
            if given["fleet"] == values[:, 0].max() and self.chance(0.5):
                given["fleet"] = self.problem.fleet
        aim = self.walker.aim(**given)
        anchor = self.elite.front.take(self.ranked(self.elite.front.values, aim)[:1])
        if MAKESPAN in focus and WAITING not in focus and self.chance(0.3):
            later = np.flatnonzero(values[:, 2] > aim.closing)
            if len(later):
                anchor = self.elite.front.take([rows[later[values[later, 2].argmin()]]])
        if aim.waiting and anchor.values[0, 2] <= aim.closing and self.chance(K.hold):
            self.hold(aim, anchor)
        return aim, anchor

    def hold(self, aim, anchor):
        aim.fleet = anchor.values[0, 0]
        if not self.problem.just_in_time:
            aim.vehicle = -aim.waiting * anchor.values[0, 2]

    def ranked(self, values, aim):
        cost = values @ [0, aim.distance, 0, aim.waiting, aim.delay]
        over = np.maximum(values[:, 2] - aim.closing - TOLERANCE, 0) / self.scales.time + np.maximum(values[:, 0] - aim.fleet, 0)
        return np.lexsort((cost, over))

    def light(self, focus) -> Strides:
        aim, anchor = self.target(focus)
        self.walker.begin(aim, anchor.tours[0])
        steps = self.length(K.light * self.n * self.between(0.4, 2.5))
        yield from self.walker.cool(aim, steps, K.lhot * self.between(0.3, 1.5), K.cold * 1.5)

    def deep(self, focus) -> Strides:
        aim, anchor = self.target(focus)
        walker, pool = self.walker, self.elite.runners_up
        share = K.deep * (0.3 if MAKESPAN in focus and len(self.elite.rows_on(focus)) > 4 else 1) * (0.2 if len(self.elite.objectives) > 2 else 1)
        steps = self.length(min(share * self.budget(), 8 * self.n**2) * self.between(0.5, 1.2))
        if self.chance(K.learn):
            ranked = self.ranked(pool.values, aim)[: 2 * K.teach]
            teachers = join(anchor, pool.take(self.rng.permutation(ranked)[: K.teach]))
            start, hot = walker.propose(aim, teachers.tours), K.phot
        else:
            start, hot = anchor.tours[0], K.hot
        walker.begin(aim, start)
        yield from walker.cool(aim, steps, hot, K.cold)
        if best := walker.best():
            walker.runners_up.append(best)
        if K.log: print("deep", walker.steps, int(steps), hot, aim.closing, aim.fleet, round(aim.delay*self.scales.time,4), anchor.values[0], best and best.values[0])

    def fit(self, tour, fleet, closing, steps) -> Strides:
        walker = self.walker
        aim = walker.aim(distance=K.sq_d, overload=K.sq_o, warp=K.sq_w, fleet=fleet, closing=closing, p4=K.sq_p4, p0=K.sq_p0)
        walker.begin(aim, tour)
        b=walker.steps
        for _ in walker.cool(aim, steps, K.sq_hot, K.sq_cold, K.sq_adapt):
            yield
            if walker.best():
                break
        if K.log: print("fit", walker.steps, fleet, closing, walker.steps-b, int(steps), bool(walker.best()), walker._walk.routes.totals[-1][['overload','warp']])

    def without_route(self, tour):
        routes = np.split(tour, np.flatnonzero(tour == 0) + 1)
        routes = [r for r in routes if len(r) > 1]
        loads = np.array([len(r) for r in routes]) * self.rng.uniform(1, 2, len(routes))
        del routes[loads.argmin()]
        out = np.zeros_like(tour)
        rest = np.concatenate(routes)
        out[: len(rest)] = rest
        return out

    def polish(self, focus, best) -> Strides:
        if not any(z in NAMES for z in focus):
            return
        walker = self.walker
        values = self.elite.front.values[self.elite.rows_on(focus)]
        closing = best.values[0, 2] if MAKESPAN in focus else self.problem.closing
        aim = walker.aim(**self.prices(focus, values), closing=closing)
        self.hold(aim, best)
        walker.begin(aim, best.tours[0])
        yield from walker.cool(aim, self.length(K.light * self.n), K.lhot, K.cold * 1.5)
        if best := walker.best():
            walker.runners_up.append(best)

    def cut(self, focus) -> Strides:
        rows = self.elite.rows_on(focus)
        plans = self.elite.front.take(rows)
        row = np.lexsort((self.rng.random(len(rows)), plans.values[:, 0]))[0]
        tour, fleet, best = plans.tours[row], plans.values[row, 0], None
        while fleet > self.elite.bounds[0]:
            steps = self.length(K.sq_len * self.n * self.between(0.5, 8))
            yield from self.fit(self.without_route(tour), fleet - 1, self.problem.closing, steps)
            if not (found := self.walker.best()):
                break
            best, tour, fleet = found, found.tours[0], found.values[0, 0]
            if VEHICLES not in focus and WAITING not in focus:
                break
        if best:
            yield from self.polish(focus, best)

    def squeeze(self, focus) -> Strides:
        rows = self.elite.rows_on(focus)
        plans = self.elite.front.take(rows)
        values, bound = plans.values, self.elite.bounds[2]
        if values[:, 2].min() > bound and self.chance(0.3):
            row = values[:, 2].argmin()
            closing = bound if self.chance(0.5) else max(bound, values[row, 2] - self.step())
            aim = self.walker.aim(distance=1, closing=closing, warp=100)
            self.walker.begin(aim, plans.tours[row])
            yield from self.walker.cool(aim, self.length(10 * self.n), 0.3, 0.05)
            return
        closing = self.rng.uniform(values[:, 2].min(), values[:, 2].max() + self.scales.tick)
        under = np.flatnonzero(values[:, 2] <= closing)
        row = under[values[under, 2].argmax()]
        tour, fleet, makespan, best = plans.tours[row], values[row, 0], values[row, 2], None
        tighten = makespan > bound and (self.chance(0.5) or fleet <= values[:, 0].min())
        closing = makespan if self.chance(0.5) else values[:, 2].min() + (closing - values[:, 2].min()) // self.scales.tick * self.scales.tick
        closing = min(closing, self.problem.closing)
        while makespan > bound if tighten else fleet > self.elite.bounds[0]:
            steps = self.length(K.sq_len * self.n * self.between(0.2, 2))
            if tighten:
                yield from self.fit(tour, fleet, max(bound, makespan - self.step()), steps)
            else:
                yield from self.fit(self.without_route(tour), fleet - 1, closing, steps)
            if not (found := self.walker.best()):
                break
            best, tour, fleet, makespan = found, found.tours[0], found.values[0, 0], found.values[0, 2]
        if best:
            yield from self.polish(focus, best)

    def tidy(self, focus) -> Strides:
        plan = self.elite.front.take([self.rng.choice(self.elite.rows_on(focus))])
        given = {"distance": 1.0, "delay": 0.3} | {NAMES[z]: 30.0 for z in focus if z in (WAITING, DELAY)}
        if VEHICLES in focus:
            given["fleet"] = plan.values[0, 0]
        if MAKESPAN in focus:
            given["closing"] = plan.values[0, 2]
        aim = self.walker.aim(**given)
        self.walker.begin(aim, plan.tours[0])
        yield from self.walker.cool(aim, min(60 * self.n, max(2000, self.budget() - self.walker.steps)), 0.5, 0.02)

    def around(self, focus) -> Strides:
        front = self.elite.front
        row = self.rng.integers(len(front.values))
        spread = np.ptp(front.values, axis=0) + [1, self.scales.distance, self.scales.time, self.scales.time, self.scales.time]
        if self.near is not None:
            apart = (((front.values - self.near) / spread)[:, focus] ** 2).sum(axis=1)
            row = self.rng.choice(np.argsort(apart)[:5])
        values = front.values[row]
        unit = np.array([1, self.scales.distance, 1, self.scales.time, self.scales.time])
        given = {NAMES[z]: unit[z] / spread[z] * self.between(0.2, 5) for z in focus if z in NAMES} or {"distance": 1}
        top = max(given.values())
        given = {"distance": 0.001} | {k: v / top for k, v in given.items()}
        if MAKESPAN in focus:
            given["closing"] = max(self.elite.bounds[2], values[2] - self.chance(0.3) * self.step())
        aim = self.walker.aim(**given)
        if VEHICLES in focus or aim.waiting:
            self.hold(aim, front.take([row]))
        self.walker.begin(aim, front.tours[row])
        yield from self.walker.cool(aim, self.length(K.light * self.n), K.lhot * self.between(0.3, 1.5), K.cold * 1.5)
