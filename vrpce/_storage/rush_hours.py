"""The rush hours that the Data page offers for the next file: the choice, and the own table."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from vrpce import _paths
from vrpce._files import MEGABYTE, read_bytes
from vrpce._model.errors import InputError
from vrpce._model.rush_table import USUAL_TOWN, RushSpan, RushTable, overlaps
from vrpce._storage.json_values import from_json, to_json
from vrpce._storage.versioned import change_file, damage_reported, parse_versioned

FORMAT = 1
OWN = "your own table"

_KIND = "file of rush hours"


@dataclass(frozen=True, kw_only=True)
class KeptRushHours:
    choice: Literal["none", "usual", "own"] = "none"
    spans: tuple[RushSpan, ...] = ()  # the own table, which is kept whatever the choice

    @property
    def table(self) -> RushTable:
        tables = {"none": RushTable(), "usual": USUAL_TOWN, "own": RushTable(self.spans, OWN)}
        return tables[self.choice]


def read_rush_hours() -> KeptRushHours:
    path = _path()
    if not path.is_file():
        return KeptRushHours()
    try:
        document = parse_versioned(read_bytes(path, MEGABYTE), FORMAT, str(path), _KIND)
        with damage_reported(str(path)):
            kept = from_json({key: document[key] for key in ("choice", "spans")}, KeptRushHours)
            if any(overlaps(kept.spans)):
                raise ValueError("its rows overlap")
            return kept
    except InputError as error:
        raise InputError(f"{error} To start without rush hours, move it away.") from None


def keep_rush_hours(kept: KeptRushHours) -> None:
    """A file that is damaged or newer is not written over."""

    def document() -> dict[str, object]:
        read_rush_hours()
        return {"format": FORMAT, **to_json(kept)}

    change_file(_path(), _KIND, document)


def _path() -> Path:
    return _paths.home() / "rush-hours.json"
