"""One way in, for names and for files."""

import os
from collections.abc import Mapping

from vrpce._formats.catalogue import load_named
from vrpce._model.instance import Departure, Instance


def load(
    source: str | os.PathLike[str],
    *,
    vehicles: int | None = None,
    capacity: float | None = None,
    max_late: float | None = None,
    departure: Departure | None = None,
    rounding: str = "none",
    speed: float | None = None,
    distances: str | os.PathLike[str] | None = None,
    times: str | os.PathLike[str] | None = None,
    columns: Mapping[str, str] | None = None,
) -> Instance:
    """An instance, by its name or from a file."""
    return load_named(os.fspath(source)).with_rules(
        vehicles=vehicles, capacity=capacity, max_late=max_late, departure=departure
    )
