"""What a matrix file says of itself: its unit, its direction, and where its ids and values are."""

import re
from collections.abc import Collection, Mapping
from typing import NamedTuple

from vrpce._readers.tables.cells.durations import NUMBER
from vrpce._readers.tables.headers.grammar import (
    KILOMETRES,
    SECONDS,
    parse_header,
    word_set,
    words_of,
)
from vrpce._readers.tables.sheets.grid import Cell, Row, cell_text, tidy_cell

ORIGIN = re.compile(r"from|origins?|origen|sources?|src|desde|start|departure|von")
DESTINATION = re.compile(r"to|dest|destinations?|destinos?|targets?|dst|hasta|end|arrival|nach")


class Quantity(NamedTuple):
    plural: str
    units: Mapping[str, float]
    usual: float
    words: frozenset[str]


DISTANCES = Quantity(
    "distances", KILOMETRES, 1, word_set("distance distances dist distancia distancias")
)
TIMES = Quantity("times", SECONDS, 60, word_set("time times duration durations tiempo tiempos"))


def other_than(quantity: Quantity) -> Quantity:
    return TIMES if quantity is DISTANCES else DISTANCES


def unit_named(label: str, quantity: Quantity) -> str:
    """ "Kilometres at 8 a.m." names km. A speed, "8 h" or "day" names no unit of the values."""
    label = re.sub(
        r"(?i)([\d.,]+ ?)?\w+ ?(/|per |por |an ) ?(h|hr|hour|hora)\b|\d+ ?[a-z.]+|\brush hours?",
        " ",
        label,
    )
    header = parse_header(label)
    words = [header.unit] + [word for word in words_of(label) if len(word) > 1]
    unclear = ("d", "day", "days", "dia", "dias", "hour", "hora", "second", "mi", "ms", "std")
    exact = words_of(label) == [header.unit] or f"({header.unit})" in label.lower()
    return next((w for w in words if w in quantity.units and (exact or w not in unclear)), "")


def says(label: str, quantity: Quantity) -> str:
    """The word that shows a label to be of this quantity, if it has one."""
    unit = unit_named(label, quantity)
    return unit * (unit != "m") or next((w for w in words_of(label) if w in quantity.words), "")


def is_turned(corner: str, titles: list[str]) -> bool:
    """Whether the columns are where from: "To \\ From", or a title that says so."""
    ends = [bool(DESTINATION.fullmatch(w)) for w in words_of(corner) if _is_end(w)]
    text = " ".join(words_of(" ".join(titles)))
    said = rf"\b(columns? (are |is )?({ORIGIN.pattern})|rows? (are |is )?({DESTINATION.pattern}))\b"
    return ends == [True, False] or re.search(said, text) is not None


def _is_end(word: str) -> bool:
    return bool(ORIGIN.fullmatch(word) or DESTINATION.fullmatch(word))


class Square(NamedTuple):
    body: int  # the place of its first row of values
    first: int  # the column of its first value
    side: bool  # the column before that has the rows' ids
    header: list[str]  # the columns' ids, from `first` on; none where it has no such row
    corner: str = ""


class Pairs(NamedTuple):
    body: int
    origin: int  # these three are columns
    destination: int
    value: int
    corner: str = ""  # the header of the values


def label(cell: Cell) -> str:
    return cell_text(tidy_cell(cell))


def find_layout(top: list[Row], ids: Collection[str], quantity: Quantity) -> Square | Pairs | None:
    """From a file's first rows."""
    rows = [[label(cell) for cell in row.cells] for row in top]
    margin = next((k for k in range(20) if any(any(row[k : k + 1]) for row in rows)), 0)
    return _pairs(rows, ids, quantity) or _one_edge(rows, margin, ids) or _two_edges(rows, ids)


def _pairs(rows: list[list[str]], ids: Collection[str], quantity: Quantity) -> Pairs | None:
    for at, row in enumerate(rows):
        if len(row) > 12:
            return None
        origin, destination = (
            [k for k, text in enumerate(row) if any(map(end.fullmatch, words_of(text)))]
            for end in (ORIGIN, DESTINATION)
        )
        others = [k for k, text in enumerate(row) if text and k not in origin + destination]
        if origin and destination and others and origin[0] != destination[0]:
            value = max(
                others,
                key=lambda k: (
                    bool(says(row[k], quantity)),
                    not says(row[k], other_than(quantity)),
                    k,
                ),
            )
            start, end = (
                max(found, key=lambda k: _hits(rows[at + 1 :], k, ids))
                for found in (origin, destination)
            )
            if not set(row) & set(ids):
                return Pairs(at + 1, start, end, value, row[value])
    # Without such headers, three columns and more rows than a square would have.
    body = rows[not _is_number(rows[0][-1]) :]
    listed = all(len(row) == 3 for row in rows) and len(rows) > 4
    if listed and min(_hits(body, 0, ids), _hits(body, 1, ids)) > len(body) / 2:
        return Pairs(len(rows) - len(body), 0, 1, 2, rows[0][2] * (len(body) < len(rows)))
    return None


def _hits(rows: list[list[str]], column: int, ids: Collection[str]) -> int:
    return sum(row[column] in ids for row in rows if column < len(row))


def _is_number(text: str) -> bool:
    return NUMBER.fullmatch(text.replace(":", "")) is not None


def _one_edge(rows: list[list[str]], margin: int, ids: Collection[str]) -> Square | None:
    """Without ids on both edges, only the zeros of the diagonal show where the values begin."""

    def has_diagonal(body: int, first: int) -> bool:
        cells = ("".join(row[first + k : first + k + 1]) for k, row in enumerate(rows[body:]))
        return all(cell and not cell.strip("0.,:") for cell in cells)

    for body in range(len(rows) - 1):
        above = rows[body - 1][margin:] if body else []
        headed = len(set(above) & set(ids)) >= 2
        width = max(sum(map(bool, row)) for row in rows[body:])
        side = ["".join(row[margin : margin + 1]) for row in rows[body:]]
        # A triangle filled with zeros has more diagonals than one, so the edges must agree too.
        named = len(set(side)) == len(side) and not set(side).isdisjoint(ids)
        if named and not headed and has_diagonal(body, margin + 1):
            if rows[body][margin + 1 :][: len(side) - 1] != side[1:]:
                return Square(body, margin + 1, True, [])
        elif has_diagonal(body, margin):
            if headed and above[0] and width <= len(above) and side != above[1 : len(side) + 1]:
                return Square(body, margin, False, above)
            if not headed and (width <= len(ids) or not _two_edges(rows, ids)):
                return Square(body, margin, False, [])
        if headed:
            break
    return None


def _two_edges(rows: list[list[str]], ids: Collection[str]) -> Square | None:
    # Whole distances can spell ids too, so the header is the first row close to the most.
    counts = [len(set(row) & set(ids)) for row in rows]
    at = next((at for at, n in enumerate(counts) if n >= max(2, max(counts) / 2)), None)
    if at is None:
        return None
    header, body = list(rows[at]), rows[at + 1 :]
    side = next((k for k in range(20) if any(any(row[k : k + 1]) for row in body)), 0)
    if header[0] in ids and all(len(row) > len(header) for row in body):
        header.insert(0, "")  # R writes no corner cell
    return Square(at + 1, side + 1, True, header[side + 1 :], "".join(header[side : side + 1]))
