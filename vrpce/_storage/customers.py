"""The list of customers: what holds for each of them from day to day."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from vrpce import _paths
from vrpce._files import MAX_FILE_BYTES, read_bytes
from vrpce._model.errors import InputError
from vrpce._storage.json_values import from_json, to_json
from vrpce._storage.versioned import change_file, damage_reported, parse_versioned, revision_of

FORMAT = 1

_KIND = "list of customers"


@dataclass(frozen=True, kw_only=True)
class Customer:
    number: str
    name: str = ""
    address: str = ""
    position: tuple[float, float] | None = None  # without it, the address is looked up
    hours: str = ""  # as a table's window: "07:00-12:00, 14:00-16:00"
    service: float | None = None  # seconds, once a call
    needs: tuple[str, ...] = ()
    notes: str = ""
    phone: str = ""
    driver: str = ""  # the usual one, as the vehicles are named

    def __post_init__(self) -> None:
        if self.position and not (abs(self.position[0]) <= 90 and abs(self.position[1]) <= 180):
            raise ValueError(f"the place of {self.number} is not on the globe")

    @property
    def key(self) -> str:
        return self.number.casefold()


Customers = dict[str, Customer]  # by key


def customers_path() -> Path:
    return _paths.home() / "customers.json"


def read_customers() -> Customers:
    return dict(_read(customers_path(), revision_of(customers_path())))


def change_customers(change: Callable[[Customers], Customers]) -> None:
    """A list that is damaged or newer cannot be read, and so is never written over."""

    def document() -> dict[str, object]:
        listed = [to_json(customer) for customer in change(read_customers()).values()]
        return {"format": FORMAT, "customers": listed}

    change_file(customers_path(), _KIND, document)


@lru_cache(maxsize=1)
def _read(path: Path, revision: object) -> Customers:
    if revision is None:
        return {}
    try:
        document = parse_versioned(read_bytes(path, MAX_FILE_BYTES), FORMAT, str(path), _KIND)
        with damage_reported(str(path)):
            return {
                each.key: each for each in from_json(document["customers"], tuple[Customer, ...])
            }
    except InputError as error:
        raise InputError(f"{error} To start an empty {_KIND}, move it away.") from None
