"""Everything that can be picked by name."""

import difflib
from dataclasses import replace
from typing import Literal, NamedTuple

from vrpce._model.errors import InputError
from vrpce._model.instance import Instance
from vrpce._readers import benchmark
from vrpce._readers.examples import EXAMPLES, WEEK, describe_example, load_example
from vrpce._readers.tables.week.week import A_WEEK_OF
from vrpce._readers.text import tidy
from vrpce._storage import saved

MAX_NAME_LENGTH = 60


class Entry(NamedTuple):
    name: str
    kind: Literal["saved", "example", "benchmark"]
    description: str

    @property
    def is_week(self) -> bool:
        return self.name == WEEK or self.description.startswith(A_WEEK_OF)


def entries() -> list[Entry]:
    """The user's own first. Nothing is loaded or downloaded."""
    return [
        *(Entry(name, "saved", text) for name, text in saved.saved_descriptions().items()),
        *(Entry(name, "example", describe_example(name)) for name in EXAMPLES),
        *(Entry(name, "benchmark", benchmark.describe_benchmark(name)) for name in benchmark.NAMES),
    ]


def classic_name() -> str:
    """The paper's own instance where it opens without a network, else an example."""
    return "50_d1_tw4" if benchmark.is_present("50_d1_tw4") else "example-50"


def is_built_in(name: str) -> bool:
    return name in EXAMPLES or name in benchmark.NAMES


def load_named(name: str) -> Instance:
    """Never takes the name for a path, so it may come from a link."""
    if name in EXAMPLES:
        return load_example(name)
    if name in benchmark.NAMES:
        return benchmark.load_benchmark(name)
    if saved.is_saved(name):
        return saved.read_saved(name)
    close = difflib.get_close_matches(name, [entry.name for entry in entries()], n=1)
    hint = f"Did you mean {close[0]}?" if close else "`vrpce instances` lists the names."
    raise InputError(f"{name}: there is no instance or file of this name. {hint}")


def revision(name: str) -> int:
    """A number that changes whenever the name comes to stand for other data."""
    return 0 if is_built_in(name) else saved.saved_at(name)


def save_as(instance: Instance, name: str) -> str:
    """Add an instance to the catalogue, and return the name that it is listed under."""
    name = tidy(name)
    if not 0 < len(name) <= MAX_NAME_LENGTH:
        raise InputError(f"Give a name of 1 to {MAX_NAME_LENGTH} characters.")
    if is_built_in(name):
        raise InputError(f"{name} is the name of a built-in instance. Choose another.")
    saved.write_saved(replace(instance, name=name))
    return name
