"""What a table holds that is not read, or that its sheet shows otherwise than it is read."""

import re

from vrpce._readers.tables.cells.values import is_wordy
from vrpce._readers.tables.headers.fields import ORDERS
from vrpce._readers.tables.headers.grammar import SECONDS, words_of
from vrpce._readers.tables.headers.meanings import LOADS
from vrpce._readers.tables.sheets.grid import cell_text
from vrpce._readers.tables.sheets.table import Column, Table, choose_hint
from vrpce._readers.text import quoted

_CLOCK = re.compile(r"(?<![\d:])\d\d?:\d\d|\d ?[ap]\.?m\b", re.IGNORECASE)
_DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}")
_CALLED_OFF = re.compile(
    r"cancell?ed|cancelad[oa]|anulad[oa]|on hold|do ?n ?[o']?t (visit|deliver)"
)
_SIGNS = {
    "demand": {*LOADS, "demand", "demanda", "qty", "quantity", "load", "cantidad", "size"},
    "service": {*SECONDS, "service", "unloading", "duration", "servicio", "descarga"},
}
_HARMLESS = re.compile("plate|matric|regist|note|nota|comment|model|make|phone|tel|mail|colou?r")


def note_unread(table: Table) -> None:
    sheet, findings = table.sheet, table.findings
    unused = [c for c in table.spare if c.filled or c.header.text != f"(column {c.at + 1})"]
    for column in unused:
        if column.filled and (doubt := _doubt(table, column)):
            table.doubt(column, doubt)
    if unused:
        findings.note(table.place, f"columns not used: {', '.join(c.header.text for c in unused)}.")
    last = max((column.at for column in table.columns), default=-1)
    if short := [row for row in table.rows if len(sheet.rows[row].cells) <= last]:
        cause = "there are fewer cells than headers. The last ones are taken as blank."
        findings.warn(table.place_of_rows(short), cause)
    for row in sorted(table.shifted):
        findings.problem(
            table.place_of(row),
            "there are more cells than headers. Put quotes around any name or number that holds "
            f"a {sheet.separator or ','!r}, or give the extra column a header.",
        )
    _note_workbook(table)
    _note_called_off(table)


def _doubt(table: Table, column: Column) -> str:
    """Why an unused column may matter."""
    name, field = quoted(column.header.text), column.field
    if table.fields is not ORDERS:
        if field == "name" or _HARMLESS.search(column.header.text.lower()):
            return ""
        return f"{name} is not used. If it is a rule, give it a header from the template."
    if field == "id" and not table.one("id"):
        return f"{name} has repeats or blanks, so it is not the id. The rows are numbered instead."
    if field and table.fields[field].kind != "text":
        used = table.all(field) or (table.all("ready", "due") if field == "window" else [])
        if used and not (is_wordy(column) or field in ("x", "y")):
            return (
                f"{quoted(used[0].header.text)} was taken as the {used[0].field}, and not {name}. "
                f"If that is wrong, {choose_hint(field)}."
            )
        if not used and is_wordy(column):
            return f"{name} holds words, such as {quoted(column.filled[0])}, so it is left out."
    if field or is_wordy(column):
        return ""
    if all(_CLOCK.search(text) and not _DATE.search(text) for text in column.filled[:20]):
        missing = [f for f in ("ready", "due") if not table.all(f, "window")]
        ranged = len(_CLOCK.findall(column.filled[0])) > 1
        field = "window" if ranged else missing[-1] if missing else ""
    words = {*words_of(column.header.text)} - {"s", "m", "t", "l", "d", "day", "dia"}
    words |= (
        {"demand"} if table.one("pickup") and words & {"delivery", "deliver", "drop"} else set()
    )
    field = field or next((f for f in _SIGNS if words & _SIGNS[f] and not table.one(f)), "")
    if not field:
        return ""
    return f"{name} is not used. If it holds the {ORDERS[field].noun}, {choose_hint(field)}."


def _note_workbook(table: Table) -> None:
    hidden = set(table.sheet.hidden)
    if rows := [row for row in table.rows if table.number(row) in hidden]:
        table.findings.warn(
            table.place_of_rows(rows),
            "hidden or filtered rows are read too. To leave them out, delete them.",
        )
    for column in table.columns:
        if table.fields[column.field].kind not in ("load", "span", "number"):
            continue
        spans = [
            range(first, last + 1) for first, last, at in table.sheet.merged if at == column.at
        ]
        if rows := [
            row
            for row in table.rows
            if column.cells[row] and any(table.number(row) in span for span in spans)
        ]:
            cause = f"a merged cell of {quoted(column.header.text)} counts in full on each row."
            table.doubt(column, f"{cause} If it is their total, share it out.", rows)


def _note_called_off(table: Table) -> None:
    for column in table.spare + table.all("type", "notes"):
        texts = [cell_text(cell).lower().replace("’", "'") for cell in column.cells]
        if rows := [row for row, text in enumerate(texts) if _CALLED_OFF.fullmatch(text)]:
            said = f"{quoted(column.header.text)} says {quoted(column.cells[rows[0]])}"
            table.doubt(column, f"{said}, but every row is planned. Delete what is not due.", rows)
