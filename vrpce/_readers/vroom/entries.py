"""The objects of a VROOM file, with their places and their faults."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator
from difflib import get_close_matches
from typing import Any, NamedTuple

from vrpce._model.errors import InputError
from vrpce._readers.draft import Findings, some
from vrpce._readers.text import quoted
from vrpce._readers.vroom.keys import KEYS, MisfitError, as_id, as_text


class Entry(NamedTuple):
    place: str  # "day.json, job 14 (Bar Central)"
    keys: dict[str, Any]  # those that are known and sound
    is_sound: bool = True  # if not, a key may be absent only because its value was refused


class Entries:
    """Reads objects, and notes what is wrong with them in `findings`."""

    def __init__(self, file: str, findings: Findings) -> None:
        self.file, self.findings = file, findings
        self._unknown: dict[tuple[str, str], list[str]] = defaultdict(list)

    def one(self, place: str, kind: str, given: Any) -> Entry:
        """A key whose value is null counts as absent."""
        if not isinstance(given, dict):
            self.findings.problem(place, f"it is {_shown(given)}. Give an object in {{ }}.")
            return Entry(place, {}, False)
        keys, problems = {}, len(self.findings.problems)
        for key, value in given.items():
            if key not in KEYS[kind]:
                self._unknown[kind, key].append(place.removeprefix(f"{self.file}, "))
            elif value is not None:
                try:
                    keys[key] = KEYS[kind][key](value)
                except MisfitError as wanted:
                    self.findings.problem(place, f'"{key}" is {_shown(value)}. Give {wanted}.')
        return Entry(place, keys, len(self.findings.problems) == problems)

    def each(self, place: str, kind: str, listed: list[Any]) -> Iterator[Entry]:
        seen: set[str] = set()
        for number, given in enumerate(listed, 1):
            yield self.with_id(place, kind, given, seen, number)

    def with_id(self, place: str, kind: str, given: Any, seen: set[str], number: int = 0) -> Entry:
        """An object that needs an id of its own, which joins `seen`. A break may do without."""
        here = f"{place}, {_label(kind, number, given)}"
        entry = self.one(here, kind, given)
        if entry.keys.get("id") in seen:
            self.findings.problem(here, f"an earlier {kind} has this id. Give each its own.")
        elif "id" in entry.keys:
            seen.add(entry.keys["id"])
        elif kind != "break" and isinstance(given, dict) and given.get("id") is None:
            self.findings.problem(here, 'it has no "id". Give it a whole number of its own.')
        return entry

    def note_unknown_keys(self) -> None:
        """One warning a key, however many objects have it."""
        for (kind, key), places in self._unknown.items():
            alike = get_close_matches(key[:50].lower(), KEYS[kind], n=1, cutoff=0.7)
            where = "" if kind == "file" else f" (in {some(places, 3)})"
            hint = f'Did you mean "{alike[0]}"?' if alike else "Remove it or check its spelling."
            cause = f"the key {quoted(key)}{where} is unknown, and is ignored. {hint}"
            self.findings.warn(self.file, cause.encode(errors="replace").decode())


def parse(place: str, text: str, findings: Findings) -> Any:
    def as_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found = dict(pairs)
        if len(found) < len(pairs):
            ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
            findings.problem(place, f"an object has the key {_shown(key)} twice. Keep one.")
        return found

    try:
        return json.loads(text, object_pairs_hook=as_object, strict=False)
    except json.JSONDecodeError as error:
        place, cause = f"{place}, line {error.lineno}, column {error.colno}", error.msg
    except (ValueError, RecursionError):
        cause = "a number is too long, or the brackets are too deep"
    raise InputError(f"{place}: this is not valid JSON ({cause}). Mend it, or get a whole copy.")


def _label(kind: str, number: int, given: Any) -> str:
    try:
        name = given.get("description")
        name = f" ({as_text(name)[:40]})" if isinstance(name, str) and as_text(name) else ""
        return f"{kind} {as_id(given['id'])[:40]}{name}"
    except (AttributeError, KeyError, MisfitError):
        return f"the {kind} at position {number}" if number else f"its {kind}"


def _shown(value: Any) -> str:
    text = json.dumps(value)
    return text if len(text) <= 40 else f"{text[:40]}…"
