"""What a table holds that is not read, or that its sheet shows otherwise than it is read."""

import re
from collections.abc import Collection

from vrpce._readers.tables.cells.values import is_wordy
from vrpce._readers.tables.current_routes import position_column
from vrpce._readers.tables.headers.fields import ORDERS, PICKUP, PLANE
from vrpce._readers.tables.headers.grammar import SECONDS, word_set
from vrpce._readers.tables.headers.meanings import LOADS, OTHER_NUMBER, same_name, side_of
from vrpce._readers.tables.orders.address_columns import counts_rows
from vrpce._readers.tables.orders.coordinates import looks_like_positions
from vrpce._readers.tables.sheets.grid import cell_text
from vrpce._readers.tables.sheets.table import Column, Table, choose_hint
from vrpce._readers.text import quoted

_SAMPLE = 200  # cells of a column that are looked at
_CLOCK = re.compile(r"(?<![\d:])\d\d?[:h]\d\d(:\d\d)?|\d ?[ap]\.?m\b", re.IGNORECASE)
_HOURS = re.compile(
    r"^(\d\d?(\.\d\d)? ?(-|–|to) ?\d\d?(\.\d\d)? ?h?|[ap]m|(early "
    r"|late )?(morning|afternoon|evening)"
    r"|mañana|tarde|(before|after|by) (noon|\d\d?))$",
    re.IGNORECASE,
)
_DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}")
_AMOUNT = re.compile(r"(?:0|[1-9][\d.,' ]{0,7}|0?[.,]\d+|\d+[.,]\d+) ?(?:x ?)?([a-z]+3?)?")
_STREET = re.compile(
    r"^\d+\w? [^\W\d].* (st|street|rd|road|ave|avenue|lane|ln|dr|drive|way|blvd|close|place)\b"
    r"|(stra(ss|ß)e|str\.|weg|gasse|platz|straat|laan|\b(calle|avenida|rue|via|rua) .*),? \d"
    r"|^[^\W\d][^\d,:]{3,} \d{1,4}\w?, (\d{4,5} )?[^\W\d]+$|^\d+\w? [^\W\d]+ [^\d,]+, [^\W\d]",
    re.IGNORECASE,
)
_CALLED_OFF = re.compile(
    r"(wc-)?(cancell?ed|cancelad[oa]|anulad[oa]|storniert|on[ -]hold|do ?n ?[o']?t (visit|deliver))"
)
_DONE = re.compile(
    r"(wc-)?(completed?|fulfilled|partial|delivered|shipped|refunded|failed|void(ed)?)"
)
_SIGNS = {
    "demand": {*LOADS, "demand", "demanda", "qty", "quantity", "load", "cantidad", "size"},
    "service": {*SECONDS, "service", "unloading", "duration", "servicio", "descarga"},
}
_RIVALS = ("driver", "assigned", "address", "street")  # of which a second column matters
_DRIVERS = word_set(
    "driver courier vehicle van truck lorry rider worker technician fahrer chauffeur conductor "
    "chofer repartidor vehiculo"
)
# Headers under which numbers or times are no concern of a plan.
_MONEY = word_set(
    "price subtotal tax taxes vat discount cost value fee fees balance refund refunded duties "
    "currency payment paid precio importe iva preis betrag eur usd gbp chf cod"
)
_LABELS = word_set(
    "id no nr number num code ref reference sku barcode ean zip postcode phone "
    "mobile tel fax floor "
    "flat unit apartment zone area region district route sequence seq position line year week "
    "account state province country risk"
)
_TOTAL = word_set("total order amount grand net gross line item shipping")
_PAST = word_set(
    "created creation completion updated modified fulfilled cancelled ordered placed printed "
    "exported purchase purchased timestamp"
)
_HARMLESS = re.compile("plate|matric|regist|note|nota|comment|model|make|phone|tel|mail|colou?r")


def note_unread(table: Table, vehicles: Collection[str] = ()) -> None:
    """`vehicles` are the names of the vehicles and of their drivers."""
    sheet, findings = table.sheet, table.findings
    unused = [c for c in table.spare if c.filled or c.header.text != f"(column {c.at + 1})"]
    if table.fields is ORDERS and (positions := position_column(table)) and positions in unused:
        unused.remove(positions)
    for column in unused:
        if column.filled and (doubt := _doubt(table, column, vehicles)):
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


def _doubt(table: Table, column: Column, vehicles: Collection[str]) -> str:
    """Why an unused column may matter."""
    name, field = quoted(column.header.text), column.field
    if table.fields is not ORDERS:
        if field == "name" or _HARMLESS.search(column.header.text.lower()):
            return ""
        return f"{name} is not used. If it is a rule, give it a header from the template."
    if field == "id" and not table.one("id") and column.rank < OTHER_NUMBER:
        return f"{name} has repeats or blanks, so it is not the id. The rows are numbered instead."
    if field and table.fields[field].kind != "text":
        used = table.all(field) or (table.all("ready", "due") if field == "window" else [])
        if used and not (is_wordy(column) or field in ("x", "y")):
            return (
                f"{quoted(used[0].header.text)} was taken as the {used[0].field}, and not {name}. "
                f"If that is wrong, {choose_hint(field)}."
                + " To count both, list the vehicles with a capacity for each."
                * (field == "demand")
            )
        if not used and is_wordy(column):
            return f"{name} holds words, such as {quoted(column.filled[0])}, so it is left out."
    if field and (field in PLANE or ORDERS[field].kind == "text") and field not in _RIVALS:
        return ""
    if not (field := _held(table, column, vehicles)):
        return ""
    said = f"{name} is not used, and holds values such as {quoted(column.filled[0])}."
    if field == "demand" and table.one("demand"):
        return (
            f"{said} If it is a further load, give the vehicles a capacity for it and call it "
            f'"Demand ({column.header.text[:30]})". If it is the only one, {choose_hint(field)}.'
        )
    if field == "address" and not table.one(f"{PICKUP}address"):
        said += f" If the goods are collected there, {choose_hint(f'{PICKUP}address')}."
    return f"{said} If it is the {ORDERS[field].noun}, {choose_hint(field)}."


def _held(table: Table, column: Column, vehicles: Collection[str]) -> str:
    """The field that a column may hold, by its cells and its header."""
    header, texts = column.header, [text[:200] for text in column.filled[:_SAMPLE]]
    words = {*header.words, *" ".join(header.remarks).split(), header.unit} - {""}

    def mostly(*patterns: re.Pattern[str]) -> bool:
        return 2 * sum(any(p.search(text) for p in patterns) for text in texts) >= len(texts)

    if not header.words and any(map(str.isalpha, header.text)) and not header.remarks:
        return ""  # the program that wrote it is known, and so is this column
    if words & _MONEY or (words & _PAST and mostly(_DATE, _CLOCK)) or side_of(header) == "billing":
        return ""
    names = set(map(same_name, vehicles)) - {""}
    named = 2 * sum(same_name(text) in names and not text.isdecimal() for text in texts)
    if column.field in ("driver", "assigned") or named >= len(texts):
        return "driver"
    if column.field in _RIVALS or looks_like_positions(column) or mostly(_STREET):
        return "address"
    if words & {"address", "street", "adresse", "direccion"} and not words & {
        "email",
        "mail",
        "ip",
    }:
        return "address"
    if mostly(_CLOCK, _HOURS) and not (words & {"order", "pedido"} and mostly(_DATE)):
        if words & _SIGNS["service"] - SECONDS.keys():
            return "service"
        if len(_CLOCK.findall(texts[0])) != 1:
            return "window"
        return "ready" if table.one("due") and not table.one("ready") else "due"
    if mostly(_DATE) and not words & _LABELS:
        dates = {match[0] for text in texts if (match := _DATE.search(text))}
        return "date" * (len(dates) > 1 and not table.one("date"))
    if words & _DRIVERS and not _HARMLESS.search(header.text.lower()):
        return "driver"
    return _amounts_held(table, column, words)


def _amounts_held(table: Table, column: Column, words: set[str]) -> str:
    amounts = [match for text in column.filled if (match := _AMOUNT.fullmatch(text.lower()))]
    units = {match[1] for match in amounts if match[1]}
    words = words - {"s", "m", "t", "l", "d", "day", "dia"} | units
    signs = [field for field in _SIGNS if words & _SIGNS[field]]
    if is_wordy(column) or (signs and not table.one(signs[0])):
        return "" if is_wordy(column) else signs[0]
    if 2 * len(amounts) <= len(column.filled) or not any(re.search("[1-9]", m[0]) for m in amounts):
        return ""
    if signs:
        return signs[0]
    labels = units or words & _LABELS or ("total" in words and words <= _TOTAL)
    return "" if labels or words >= {"shipping", "amount"} or counts_rows(column) else "demand"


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
        of_delivery = "status" in column.header.words and _MONEY.isdisjoint(column.header.words)
        patterns = (_CALLED_OFF, _DONE) if of_delivery else (_CALLED_OFF,)
        if rows := [
            row for row, text in enumerate(texts) if any(p.fullmatch(text) for p in patterns)
        ]:
            said = f"{quoted(column.header.text)} says {quoted(column.cells[rows[0]])}"
            table.doubt(column, f"{said}, but this is planned. Delete what is not due.", rows)
