"""Orders as programs hold them: a JSON list of objects, a list of dicts, or a DataFrame."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from numbers import Real
from typing import Any, Protocol

from vrpce._files import Document
from vrpce._model.errors import InputError
from vrpce._readers.draft import Findings
from vrpce._readers.tables.sheets.grid import MOST_COLUMNS, Cell, Grid, Row
from vrpce._readers.vroom.entries import parse


class Frame(Protocol):
    """A pandas DataFrame."""

    def to_dict(self, orient: Any) -> Any: ...


Records = Iterable[Mapping[str, Any]] | Frame

_EXACT = 1e15  # a float keeps every digit of a whole number below it
_DEEPEST = 4  # objects within objects


def is_records(document: Document) -> bool:
    """A JSON list of objects, alone or under "orders". VROOM's files have "jobs" instead."""
    head = document.data[:100_000].translate(None, b"\0\xef\xbb\xbf\xfe\xff")
    if re.search(rb'"(jobs|shipments|solutions|routes)"\s*:\s*\[', head):
        return False
    listed = re.match(rb"\s*\[\s*[{\]]", head)
    return bool(listed or (re.match(rb"\s*\{", head) and re.search(rb'"orders"\s*:\s*\[', head)))


def as_document(name: str, records: Any) -> Document:
    """`records` is a DataFrame or a list of dicts."""
    if hasattr(records, "to_dict") and hasattr(records, "columns"):
        if records.columns.has_duplicates:
            raise InputError(f"{name}: two columns have the same name. Rename one.")
        unused = (
            None not in records.index.names
            and records.columns.intersection(records.index.names).empty
        )
        frame = (records.reset_index() if unused else records).astype(object)
        records = frame.where(frame.notna(), None).to_dict("records")
    if isinstance(records, Mapping | bytes) or not isinstance(records, Iterable):
        raise InputError(
            f"{name}: a {type(records).__name__} cannot be read. "
            "Give a name, a path, a DataFrame or a list of dicts."
        )
    return Document(name, json.dumps(_flattened(name, list(records))).encode())


def record_grids(place: str, text: str, findings: Findings) -> list[Grid]:
    """The header is row 0, so that a row's number is its place in the list, from 1."""
    content = parse(place, text, findings)
    lists = {"": content}
    if isinstance(content, dict):
        lists = {key: content[key] for key in ("orders", "vehicles") if key in content}
        if unread := [key for key in content if key not in lists]:
            findings.warn(place, f'only "orders" and "vehicles" are read, not "{unread[0][:40]}".')
    grids = []
    for title, given in (lists or {"": content}).items():
        records = _flattened(place, given)
        keys = list(dict.fromkeys(key for record in records for key in record))
        if len(keys) > MOST_COLUMNS:
            raise InputError(f"{place}: it has more than {MOST_COLUMNS} keys. Keep those needed.")
        rows = [Row(n, [r.get(key, "") for key in keys]) for n, r in enumerate(records, 1)]
        grids.append(Grid(iter([Row(0, [*keys]), *rows]), title))
    return grids


def _flattened(place: str, records: Any) -> list[dict[str, Cell]]:
    if not isinstance(records, list) or not records:
        raise InputError(f"{place}: there is no list of orders. Give one with an entry for each.")
    for number, record in enumerate(records, 1):
        if not isinstance(record, Mapping):
            example = '{"id": "7", "address": "12 High Street"}'
            raise InputError(f"{place}, row {number}: it has no keys. Write it as {example}.")
    return [dict(_cells(record)) for record in records]


def _cells(record: Mapping[Any, Any], above: tuple[str, ...] = ()) -> Iterator[tuple[str, Cell]]:
    """{"shipping": {"city": …}} has the header "shipping city"."""
    for key, value in record.items():
        if isinstance(value, Mapping) and len(above) < _DEEPEST:
            yield from _cells(value, (*above, str(key)))
        else:
            yield " ".join((*above, str(key))), _cell(value)


def _cell(value: Any, depth: int = 0) -> Cell:
    """A list of lists is one of windows: [["9:00", "11:00"], ["14:00", "16:00"]]."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple | set | frozenset) and depth < 2:
        items = sorted(value, key=str) if isinstance(value, set | frozenset) else value
        text = ("-" if depth else ", ").join(str(_cell(item, depth + 1)) for item in items)
        numeric = text and all(isinstance(item, Real) for item in items)
        return f"[{text}]" if numeric and not depth else text
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if is_number and abs(value) < _EXACT:
        return float(value) if not depth else f"{float(value):.15g}"
    text = str(value)
    return "" if text in ("None", "nan", "NaT", "<NA>") else text
