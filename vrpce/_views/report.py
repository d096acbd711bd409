"""One HTML file about a chosen plan, which opens with no network and prints on A4 or Letter."""

import base64
import json
from collections.abc import Mapping
from pathlib import Path

from vrpce._exports.unplaced import unplaced_note
from vrpce._exports.week import week_warning
from vrpce._model.edited import warning_of
from vrpce._model.measures import FleetMeasure
from vrpce._model.plan import Plan, with_measures
from vrpce._model.result import Result, on_paper
from vrpce._model.units import counted, listed
from vrpce._planning.choice import Criteria, first_axes, weigh
from vrpce._planning.week import PlannedWeek
from vrpce._views.assets import PLOTLY_JS, TEMPLATES, VIEW_ASSETS, read_asset
from vrpce._views.charts.front_chart import Backdrop, front_figure
from vrpce._views.charts.timeline import timeline_figure
from vrpce._views.maps.map_content import map_content
from vrpce._views.maps.map_page import map_page
from vrpce._views.maps.week_map import week_map
from vrpce._views.tables.plan_tables import html_table, stop_table, vehicle_table
from vrpce._views.tables.week_tables import visit_rows, week_table
from vrpce._views.words import sentences
from vrpce._views.words.notation import Notation, data_note, rules_note, trade_off
from vrpce._views.words.tiles import plan_tiles
from vrpce._views.words.week_words import changed_days

# What fits across a sheet, and down one.
_COLUMNS = 5
_TIMELINE_ROWS = 20


def report_html(
    result: Result,
    plan: Plan,
    criteria: Criteria | None = None,
    pins: Mapping[str, Plan] | None = None,
    currency: str = "",
    changed: Mapping[str, Plan] | None = None,
) -> bytes:
    """The front, and the map, timeline and tables of `plan`; under `criteria`, if given.

    Of a week, `changed` has the plans that have taken the place of some days.
    """
    instance = result.instance
    notation = Notation(instance, currency=currency)
    criteria = criteria or Criteria(first_axes(result.objectives))
    choice = weigh(instance, result.plans, result.objectives, criteria, on_paper(result))
    plan = with_measures(plan, result.objectives)
    limits = [sentences.limit_text(notation, z, criteria.limits[z]) for z in criteria.limited]
    verdicts = [
        sentences.verdict(notation, result, choice, plan),
        f"Limits: {listed(limits)}." if limits else "",
        sentences.limits_verdict(notation, choice, plan),
        *sentences.proofs(choice, plan),
    ]
    front = front_figure(
        notation, choice, plan, (), Backdrop(pins or {}).measured(result.objectives)
    )
    if instance.week:
        week = PlannedWeek(instance, plan, changed or {})
        template, warning, timelines = "week_report.html", week_warning(week), []
        parts = _week_parts(notation, week)
    else:
        template, warning, fleet = "day_report.html", warning_of(plan), range(len(plan.routes))
        timelines = [timeline_figure(notation, plan, p) for p in _parts(fleet, _TIMELINE_ROWS)]
        parts = _day_parts(notation, plan, areas=FleetMeasure.OVERLAP in result.objectives)
    page = TEMPLATES.get_template(template).render(
        instance=instance,
        result=result,
        warning=f"{warning} {unplaced_note(instance)}".strip(),
        heading=" · ".join(choice.titles(plan)),
        trade_off=trade_off(result.objectives),
        found=counted(len(result.plans), "plan"),
        notes=[rules_note(instance), data_note(instance), *instance.warnings],
        values={tile.title: tile.value for tile in plan_tiles(notation, plan, result.objectives)},
        left_out=[notation.stop(instance.row(stop)) for stop in plan.unserved],
        verdict=" ".join(filter(None, verdicts)),
        figures=[json.loads(figure.json) for figure in (front, *timelines)],
        map_page=map_page(instance, _embedded, tiles=False),
        table_style=read_asset(VIEW_ASSETS / "tables.css"),
        plotly=PLOTLY_JS.read_text(encoding="utf-8"),
        **parts,
    )
    return page.encode()


def _day_parts(notation: Notation, plan: Plan, *, areas: bool) -> dict[str, object]:
    fleet = range(plan.values.vehicles)
    return {
        "map_content": map_content(notation, plan, areas=areas),
        "vehicle_tables": [vehicle_table(notation, plan, p) for p in _parts(fleet, _COLUMNS)],
        "stop_tables": [stop_table(notation, plan, part) for part in _parts(fleet, 1)],
    }


def _week_parts(notation: Notation, week: PlannedWeek) -> dict[str, object]:
    return {
        "map_content": week_map(notation, week),
        "changes": changed_days(notation, week),
        "week_table": week_table(week),
        "visit_table": html_table(visit_rows(week)),
    }


def _parts(whole: range, size: int) -> list[range]:
    return [whole[start : start + size] for start in whole[::size]]


def _embedded(path: Path) -> str:
    kind = "text/css" if path.suffix == ".css" else "text/javascript"
    return f"data:{kind};base64,{base64.b64encode(path.read_bytes()).decode()}"
