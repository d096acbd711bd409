"""A table as a worksheet that prints one page wide."""

import io
import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple

_A4 = 9
_LINE_HEIGHT = 15  # points
_HEADING_ROW = 4


class Column(NamedTuple):
    heading: str
    width: int  # characters
    number_format: str = "General"
    is_text: bool = False  # set to the left


class Page(NamedTuple):
    name: str
    title: str
    notes: tuple[str, str]
    columns: list[Column]
    rows: list[Sequence[Any]]
    bold: set[int]  # positions in `rows`
    new_pages: Sequence[int] = ()  # likewise: the rows that start a sheet of paper


def workbook(pages: list[Page], warning: str) -> bytes:
    """Of the pages that have rows. A `warning` heads the notes of each."""
    if warning:
        pages = [
            page._replace(notes=(f"{warning} {page.notes[0]}", *page.notes[1:])) for page in pages
        ]
    import xlsxwriter  # slow to import, and most commands never need it

    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        for page in pages:
            if page.rows:
                _write_page(book, page)
    return output.getvalue()


def _write_page(book: Any, page: Page) -> None:
    sheet = book.add_worksheet(page.name)
    last, width = len(page.columns) - 1, sum(column.width for column in page.columns)
    for row, text in enumerate((page.title, *page.notes)):
        size = 16 if row == 0 else 11
        style = book.add_format(
            {"bold": row == 0, "font_size": size, "text_wrap": True, "valign": "top"}
        )
        sheet.merge_range(row, 0, row, last, "", style)
        sheet.write_string(row, 0, text, style)
        sheet.set_row(row, (size + 5) * _lines(text, width * 11 // size))

    ruled = {"border": 1, "valign": "vcenter", "align": "center", "text_wrap": True}
    heading = book.add_format({**ruled, "bold": True, "bg_color": "#E6E6E6"})
    sheet.set_row(_HEADING_ROW, 2 * _LINE_HEIGHT + 2)
    for k, column in enumerate(page.columns):
        sheet.set_column(k, k, column.width)
        sheet.write_string(_HEADING_ROW, k, column.heading, heading)
        look = {**ruled, "num_format": column.number_format}
        if column.is_text:
            look |= {"align": "left", "indent": 1}
        styles = [book.add_format({**look, "bold": bold}) for bold in (False, True)]
        for position, cells in enumerate(page.rows):
            value = cells[k] if k < len(cells) else None
            # The general `write` would take "=1+1" for a formula.
            put = sheet.write_string if value and isinstance(value, str) else sheet.write
            put(_HEADING_ROW + 1 + position, k, value, styles[position in page.bold])
    for row, cells in enumerate(page.rows, _HEADING_ROW + 1):
        texts = zip(cells, page.columns, strict=False)
        lines = max(_lines(text, c.width - 2) for text, c in texts if isinstance(text, str))
        sheet.set_row(row, _LINE_HEIGHT * lines + 7)

    sheet.set_landscape()
    sheet.set_paper(_A4)
    sheet.fit_to_pages(1, 0)
    sheet.set_margins(left=0.5, right=0.5, top=0.5, bottom=0.7)
    sheet.print_area(0, 0, _HEADING_ROW + len(page.rows), last)
    sheet.set_h_pagebreaks([_HEADING_ROW + 1 + position for position in page.new_pages if position])
    sheet.repeat_rows(_HEADING_ROW)
    sheet.freeze_panes(_HEADING_ROW + 1, 0)
    sheet.set_footer("&L&A&RPage &P of &N")
    sheet.hide_gridlines(2)


def _lines(text: str, width: int) -> int:
    """Excel does not fit the height of a row to wrapped text once a height is set."""
    if len(text) <= width and text.isprintable():
        return 1
    return max(1, sum(len(textwrap.wrap(line, width)) for line in text.splitlines()))
