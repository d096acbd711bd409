"""A VROOM file whose matrices would take gigabytes as Python's lists."""

import json
import re
from collections.abc import Iterator
from typing import Any

from vrpce._files import MAX_FILE_BYTES, check_size
from vrpce._model.errors import InputError
from vrpce._readers.draft import Findings
from vrpce._readers.vroom.entries import parse

_KEY = re.compile(r'"(?:durations|distances|costs|matrix)"\s*:\s*(?=\[\s*\[)')
_NEXT_ROW = re.compile(r"\s*,\s*(?=\[)")
_END = re.compile(r"\s*\]")
_LONGEST_ROW = 2**20  # characters
_MARK = "\0matrix"  # no text that is read holds this sign


class RowsInText(list[Any]):
    """A matrix whose rows are parsed when they are asked for. Its items say where they stand."""

    def __init__(self, place: str, text: str, spans: list[slice]) -> None:
        super().__init__(spans)
        self._place, self._text = place, text

    def row(self, number: int) -> Any:
        try:
            return json.loads(self._text[self[number]])
        except (ValueError, RecursionError):
            raise InputError(
                f"{self._place}: row {number} of a matrix is not valid JSON. Mend it, or get a "
                "whole copy."
            ) from None


def parse_problem(place: str, text: str, findings: Findings) -> Any:
    """Only its matrices may make a file larger than any other."""
    if len(text) <= MAX_FILE_BYTES:
        return parse(place, text, findings)
    parts, matrices, start = [], list[RowsInText](), 0
    for first, end, spans in _matrices(text):
        # The line breaks stay, so that a message names the right line.
        parts += [text[start:first], json.dumps({_MARK: len(matrices)})]
        parts.append("\n" * text.count("\n", first, end))
        matrices.append(RowsInText(place, text, spans))
        start = end
    check_size(f"{place}, without its matrices", sum(map(len, parts)) + len(text) - start)
    document = parse(place, "".join(parts) + text[start:], findings)
    profiles = document.get("matrices") if isinstance(document, dict) else None
    for holder in (document, *(profiles.values() if isinstance(profiles, dict) else ())):
        for key, value in holder.items() if isinstance(holder, dict) else ():
            if isinstance(value, dict) and value.get(_MARK) in range(len(matrices)):
                holder[key] = matrices[int(value[_MARK])]
    return document


def _matrices(text: str) -> Iterator[tuple[int, int, list[slice]]]:
    """Where each begins and ends, and where its rows are."""
    at = 0
    while key := _KEY.search(text, at):
        at, spans = text.index("[", key.end() + 1), []
        while (close := text.find("]", at, at + _LONGEST_ROW)) >= 0:
            spans.append(slice(at, at := close + 1))
            if not (comma := _NEXT_ROW.match(text, at)) or len(spans) > _LONGEST_ROW:
                break
            at = comma.end()
        if end := _END.match(text, at):
            yield key.end(), end.end(), spans
