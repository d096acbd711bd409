"""The bundled examples: tables that `example_generator` wrote."""

import csv

import numpy as np

from vrpce._formats.draft import Stop, assemble
from vrpce._model.instance import Instance
from vrpce._paths import DATA
from vrpce._roads.travel import estimate

EXAMPLES = {"example-50": 15, "example-150": 40, "example-250": 65}  # with their fleets

_CAPACITY = 120  # crates
_SPEED = 55  # km/h: a motorway links most of the towns


def describe_example(name: str) -> str:
    return f"{name.split('-')[1]} made-up shops around Tenerife's towns (synthetic)"


def load_example(name: str) -> Instance:
    def clock(text: str) -> float:
        return int(text[:2]) * 3600.0 + int(text[3:]) * 60

    text = (DATA / "examples" / f"{name}.csv").read_text(encoding="utf-8")
    stops = [
        Stop("", i, n, (float(a), float(b)), float(q), clock(r), clock(d), 60 * float(s))
        for i, n, a, b, q, r, d, s in list(csv.reader(text.splitlines()))[1:]
    ]
    return assemble(
        stops,
        estimate(np.array([stop.position for stop in stops]), True, _SPEED),
        name=name,
        fleet=EXAMPLES[name],
        capacity=_CAPACITY,
        geographic=True,
        opens_at=stops[0].ready,
        departure="just-in-time",
        description=describe_example(name),
    )
