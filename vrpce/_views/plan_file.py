"""One plan of a result, written in the format that a file's name asks for."""

import gc
import hashlib
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from vrpce._exports import FORMATS
from vrpce._exports.driver_pages import driver_pages_zip
from vrpce._exports.week import WEEK_FORMATS, visit_days_csv
from vrpce._files import safe_name, write_atomically
from vrpce._model.errors import InputError
from vrpce._model.instance import Instance
from vrpce._model.plan import Plan
from vrpce._model.result import Result, on_paper
from vrpce._planning.week import PlannedWeek, refuse_week

EXTENSIONS = ", ".join(f".{extension}" for extension in (*FORMATS, "html"))


@contextmanager
def _without_collecting() -> Iterator[None]:
    """A large day's cells and the first imports are no garbage, yet set off full collections."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_without_collecting()
def export(
    result: Result,
    path: str | os.PathLike[str],
    plan: Plan | str | int | None = None,
    *,
    changed_only: bool = False,
    visit_days: bool = False,
) -> None:
    """Write `plan`, or else the recommended one. The extension of `path` sets the format.

    That is .csv, .xlsx, .html, .zip (drivers' pages), .geojson, .gpx, .sol or .json (for VROOM).
    `plan` may also be "recommended", "knee", "on-paper", "edit1", or a number on the front, from 1.
    With `changed_only`, a .zip has the pages of only those drivers who get a new route.

    A week is written as .csv, .xlsx, .html or .zip; `open_day` gives a day for the others. With
    `visit_days`, its .csv says which customer is visited on which days.
    """
    extension = format_of(Path(path))
    if not isinstance(plan, Plan):
        plan = result.recommended if plan is None else named_plan(result, str(plan), {}, "Plan")
    if changed_only and extension != "zip":
        raise InputError(f"{path}: the changed routes are drivers' pages. End the name in .zip.")
    if visit_days and not (result.instance.week and extension == "csv"):
        raise InputError(f"{path}: the visit days are a table of a week. Give a week, and a .csv.")
    if changed_only:
        refuse_week(result.instance, "a list of changed routes")
        data = driver_pages_zip(result.instance, plan, changed_only=True)
    elif extension == "html":
        from vrpce._views.report import report_html  # Plotly and Folium are slow to import

        data = report_html(result, plan)
    elif result.instance.week and extension in WEEK_FORMATS:
        write = visit_days_csv if visit_days else WEEK_FORMATS[extension]
        data = write(PlannedWeek(result.instance, plan))
    else:
        refuse_week(result.instance, f"a .{extension} file")
        data = FORMATS[extension].write(result.instance, plan)
    write_atomically(Path(path), data)


def named_plan(result: Result, wanted: str, pins: Mapping[str, Plan], place: str) -> Plan:
    """`pins` are by letter. `place` is how the user asked, such as "--plan"."""
    if wanted.lower() in ("knee", "balanced"):
        return result.knee
    if wanted.lower() == "recommended":
        return result.recommended
    plans = result.plans
    named = {**pins, **{f"edit{n}": edit.plan for n, edit in enumerate(result.edited, 1)}}
    named |= {"on-paper": paper} if (paper := on_paper(result)) else {}
    if plan := named.get(wanted.upper()) or named.get(wanted.lower().replace(" ", "")):
        return plan
    if re.fullmatch("[0-9]{1,9}", wanted) and 1 <= int(wanted) <= len(plans):
        return plans[int(wanted) - 1]
    letters = f", or one of {', '.join(named)}" if named else ""
    raise InputError(
        f"{place} {wanted[:60]}: there is no such plan. Give recommended, knee, or a number from 1 "
        f"to {len(plans)}{letters}."
    )


def download_name(instance: Instance, label: str, key: str, ending: str) -> str:
    """As "Monday-Recommended-3fa2-plan.csv". A label may pass to another plan; a key does not."""
    digest = hashlib.blake2b(key.encode(), digest_size=2).hexdigest()
    words = (safe_name(instance.name, 50) or "deliveries", safe_name(label, 24), digest)
    return "-".join([*" ".join(words).split(), ending])


def format_of(path: Path) -> str:
    extension = path.suffix.lower().removeprefix(".")
    if extension not in (*FORMATS, "html"):
        raise InputError(f"{path}: the extension sets the format. Use {EXTENSIONS}.")
    return extension
