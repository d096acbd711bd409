"""A sheet's columns by field, and how to speak of them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from vrpce._readers.draft import Findings, Reading, some
from vrpce._readers.numbers import decimal_mark
from vrpce._readers.tables.headers.fields import (
    GLOBE,
    OF_PICKUPS,
    PICKUP,
    PLANE,
    RUSH_HOURS,
    VEHICLES,
    Fields,
)
from vrpce._readers.tables.headers.grammar import Header, parse_header, words_of
from vrpce._readers.tables.sheets.grid import Cell, cell_text, is_blank
from vrpce._readers.tables.sheets.sheet import Sheet


class Column(NamedTuple):
    header: Header
    at: int  # its place in the sheet; below 0 if it is not from the file
    cells: list[Cell]  # one a row
    field: str = ""
    rank: int = 0  # of its spelling; -1 where the user chose it

    @property
    def filled(self) -> list[str]:
        return [cell_text(cell) for cell in self.cells if not is_blank(cell)]


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    fields: Fields
    columns: list[Column]  # those that have a field, in the sheet's order
    spare: list[Column]
    findings: Findings  # each reading works on a copy
    depot: int | None = None  # a row number that overrules what the rows say
    second_address: Sequence[Column] = ()  # such as the one for billing

    @property
    def place(self) -> str:
        return self.sheet.place

    @property
    def rows(self) -> range:
        return range(len(self.sheet.rows))

    @property
    def geographic(self) -> bool:
        return not self.all(*PLANE)

    @property
    def every_column(self) -> list[Column]:
        return [*self.columns, *self.spare, *self.second_address]

    def with_rows(self, rows: Sequence[int]) -> "Table":
        """A copy with only these rows. Its cells may be changed; its findings are shared."""

        def cut(columns: Sequence[Column]) -> list[Column]:
            return [c._replace(cells=[c.cells[row] for row in rows]) for c in columns]

        return replace(
            self,
            sheet=self.sheet._replace(rows=[self.sheet.rows[row] for row in rows]),
            columns=cut(self.columns),
            spare=cut(self.spare),
            second_address=cut(self.second_address),
        )

    def with_column(self, field: str, header: str) -> tuple["Table", Column]:
        """A copy whose cells may be changed, and its column of this field, which may be new."""
        table = self.with_rows(self.rows)
        if not table.one(field):
            at = min(0, *(column.at for column in table.columns), 0) - 1
            named = parse_header(field)._replace(text=header)
            table.columns.append(Column(named, at, [""] * len(table.rows), field))
        return table, table.all(field)[0]

    def all(self, *fields: str) -> list[Column]:
        return [column for column in self.columns if column.field in fields]

    def one(self, field: str, number: int | None = None) -> Column | None:
        found = (c for c in self.all(field) if number in (None, max(c.header.number, 1)))
        return next(found, None)

    def text(self, field: str, row: int) -> str:
        column = self.one(field)
        return cell_text(column.cells[row]) if column else ""

    def words(self, field: str, row: int) -> str:
        """A cell without its case, accents and punctuation."""
        return " ".join(words_of(self.text(field, row)))

    def number(self, row: int) -> int:
        """As a spreadsheet program shows it."""
        return self.sheet.rows[row].number

    def place_of(self, row: int) -> str:
        who = self.text("name", row) or (self.text("id", row) and f"id {self.text('id', row)}")
        return f"{self.place}, row {self.number(row)}" + (f" ({who[:60]})" if who else "")

    def place_of_rows(self, rows: Iterable[int]) -> str:
        first, *others = dict.fromkeys(rows)
        numbers = some([self.number(row) for row in (first, *others)])
        return f"{self.place}, rows {numbers}" if others else self.place_of(first)

    @cached_property
    def shifted(self) -> set[int]:
        """The rows with more cells than headers. None of their values can be trusted."""
        width = len(self.sheet.headers)
        return {
            k for k, row in enumerate(self.sheet.rows) if any(c != "" for c in row.cells[width:])
        }

    def mark(self, column: Column) -> str | None:
        """A column's decimal mark: the one it proves, else the one the whole file proves."""
        return decimal_mark(column.cells) or self._shared_mark

    @cached_property
    def _shared_mark(self) -> str | None:
        numeric = [c for c in self.columns if self.fields[c.field].kind != "text"]
        shared = decimal_mark(cell for column in numeric for cell in column.cells)
        if self.sheet.separator == ",":
            return shared or "."
        if shared == "." and self.sheet.separator != "\t":
            # Coordinates are often pasted with points into a sheet whose own mark is the comma.
            return decimal_mark(cell for c in numeric if c.field not in GLOBE for cell in c.cells)
        return shared

    def doubt(self, column: Column, cause: str, rows: Iterable[int] = ()) -> None:
        """A warning that is shown beside its column."""
        rows = list(rows)
        self.findings.warn(self.place_of_rows(rows) if rows else self.place, cause)
        self.findings.beside[self.findings.warnings[-1]] = (self.place, column.header.text)

    def way_out(self, column: Column) -> str:
        if self.fields in (VEHICLES, RUSH_HOURS):
            return "rename the column"
        field = PICKUP * (self.fields is OF_PICKUPS) + column.field
        return f"leave the column out (on the command line: --column {field}=)"

    def understood(self, column: Column, how: str, values: str = "") -> None:
        meaning = ", ".join(filter(None, (self.fields[column.field].noun, how)))
        meaning += f": {values}" if values else ""
        self.findings.readings.append(Reading(self.place, column.header.text, meaning))


def choose_hint(field: str) -> str:
    """The page shows messages without what stands in these brackets."""
    return f"choose its column (on the command line: --column {field}=HEADER)"
