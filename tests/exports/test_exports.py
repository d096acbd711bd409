"""Each format is read back by a library that did not write it."""

import io
import json
from datetime import time

import gpxpy
import openpyxl
import pandas as pd
import pytest
import vrplib

from tests.results import HOUR, shops
from vrpce import InputError, evaluate
from vrpce._cli import main
from vrpce._exports import FORMATS, front_csv, vehicle_table_csv
from vrpce._model.measures import DEAR
from vrpce._storage.result_file import Pin, RunFile, run_to_bytes

# Vehicle 1 reaches @3 at 08:22:30, waits until 08:30, and is at 4 at 08:50:30, 14.5 min late.
ROUTES = [["@3", "4", "e,5"], ["-2", "007"]]


def export(extension, instance=None):
    instance = instance or shops()
    return FORMATS[extension].write(instance, evaluate(instance, ROUTES))


def table(data):
    return pd.read_csv(io.BytesIO(data), dtype=str, keep_default_na=False)


def test_the_csv_has_a_row_for_each_stop():
    data = export("csv")
    stops = table(data)
    assert data.startswith(b"\xef\xbb\xbfvehicle,order,id,name,latitude,longitude,")
    assert list(stops["vehicle"] + "." + stops["order"]) == ["1.1", "1.2", "1.3", "2.1", "2.2"]
    times = stops[["arrival", "wait_min", "start", "delay_min", "departure", "load"]]
    assert list(times.iloc[0]) == ["08:22:30", "7.5", "08:30:00", "0", "08:40:00", "7"]
    assert list(times.iloc[1]) == ["08:50:30", "0", "08:50:30", "14.5", "09:00:30", "3"]
    assert stops["due"].iloc[-1] == ""


def test_no_csv_cell_can_run_as_a_formula():
    stops = table(export("csv"))
    assert list(stops["id"]) == ["'@3", "4", "e,5", "-2", "007"]
    assert list(stops["name"][[0, 3, 4]]) == ['\'+34 "Ñu"', "<b>Café</b>", "'=1+1"]


def test_times_after_midnight_keep_their_order():
    assert table(export("csv", shops(opens_at=23.5 * HOUR)))["start"][1] == "24:20:30"


def test_a_file_in_its_own_units_gets_plain_numbers():
    planar = shops(metric=False, geographic=False, opens_at=None, coordinates=None)
    stops = table(export("csv", planar))
    assert list(stops.loc[1, ["arrival", "delay"]]) == ["3030", "870"]
    assert (
        openpyxl.load_workbook(io.BytesIO(export("xlsx", planar)))["Vehicle 1"]["G8"].value == 3030
    )
    for extension in ("geojson", "gpx"):
        with pytest.raises(InputError, match="no latitudes"):
            export(extension, planar)


def test_the_vehicle_table_has_the_depot_at_both_ends():
    instance = shops()
    vehicles = table(vehicle_table_csv(instance, evaluate(instance, ROUTES)))
    assert list(vehicles.columns) == ["stop", "V1", "V2"]
    assert list(vehicles["V2"][:7]) == ["D", "-2", "007", "D", "", "5.5", "19"]


def test_the_front_lists_every_plan_with_all_its_measures(result):
    front = pd.read_csv(io.BytesIO(front_csv(result)), index_col="plan")
    assert list(front.itertuples(index=False)) == [
        tuple(plan.measures.values())[: min(DEAR)] for plan in result.plans
    ]
    assert list(front)[:6] == [
        "vehicles",
        "distance_km",
        "makespan_s",
        "waiting_s",
        "delay_s",
        "cost",
    ]


def test_the_workbook_has_a_summary_and_a_printable_sheet_for_each_driver():
    book = openpyxl.load_workbook(io.BytesIO(export("xlsx")))
    assert book.sheetnames == ["Summary", "Vehicle 1", "Vehicle 2", "Loading"]
    assert [cell.value for cell in book["Summary"][8]][:4] == ["Total", 5, 12.5, 79.5]
    sheet = book["Vehicle 1"]
    assert [cell.value for cell in sheet["A"]][5:] == ["Start", 1, 2, 3, "End"]
    assert (sheet["H7"].value, sheet["J8"].value) == (time(8, 40), 14.5)
    assert sheet["J8"].font.bold and not sheet["J7"].font.bold
    assert (sheet.page_setup.orientation, sheet.page_setup.fitToHeight) == ("landscape", 0)
    assert sheet.sheet_properties.pageSetUpPr.fitToPage
    assert sheet.print_title_rows == "$5:$5"


def test_the_workbook_holds_names_as_text():
    book = openpyxl.load_workbook(io.BytesIO(export("xlsx")))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]
    assert {"=1+1", "<b>Café</b>", "007", "http://a.example"} <= {cell.value for cell in cells}


def test_a_name_that_looks_like_excel_s_own_markup_stays_text():
    """XlsxWriter passes a string of the form <r>...</r> through as XML."""
    name = "<r><t>&</r>"
    book = openpyxl.load_workbook(
        io.BytesIO(export("xlsx", shops(names=("", name, "", "", "", ""))))
    )
    assert book["Vehicle 2"]["C8"].value.strip() == name


def test_geojson_puts_the_longitude_first():
    features = pd.json_normalize(json.loads(export("geojson"))["features"])
    kinds = features.groupby("properties.kind")
    assert kinds.size().to_dict() == {"depot": 1, "route": 2, "stop": 5}
    assert kinds.get_group("stop")["properties.name"].iloc[-1] == "=1+1"
    line = kinds.get_group("route")["geometry.coordinates"].iloc[1]
    assert (len(line), line[0], line[-1]) == (4, [-16.5, 28.3], [-16.5, 28.3])
    assert line[1] == kinds.get_group("stop")["geometry.coordinates"].iloc[3]


def test_gpx_has_a_route_for_each_vehicle():
    first, second = gpxpy.parse(export("gpx").decode()).routes
    assert [point.name for point in second.points] == ["Depot", "<b>Café</b>", "=1+1", "Depot"]
    assert (first.points[0].latitude, first.points[0].longitude) == (28.3, -16.5)
    assert "late" in first.points[2].description


def test_the_solution_file_numbers_customers_from_one(tmp_path):
    (tmp_path / "plan.sol").write_bytes(export("sol"))
    solution = vrplib.read_solution(tmp_path / "plan.sol")
    assert solution == {"routes": [[3, 4, 5], [2, 1]], "cost": 79.5}


@pytest.fixture
def saved(result, tmp_path):
    pinned = Pin("A", evaluate(result.instance, ROUTES))
    (tmp_path / "run.json").write_bytes(run_to_bytes(RunFile(result, "", (pinned,))))
    return str(tmp_path / "run.json")


def test_the_command_picks_a_plan_by_number_letter_or_knee(result, saved, tmp_path):
    out = tmp_path / "plan.CSV"
    choices = {"2": result.plans[1], "knee": result.knee, "a": evaluate(result.instance, ROUTES)}
    choices["recommended"] = result.recommended
    for wanted, plan in choices.items():
        assert main(["export", saved, "--plan", wanted, "--out", str(out)]) == 0
        assert out.read_bytes() == FORMATS["csv"].write(result.instance, plan)


def test_the_command_writes_the_report(saved, tmp_path):
    assert main(["export", saved, "--out", str(tmp_path / "plan.html")]) == 0
    page = (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert "measured for the tests" in page and "<b>Café" not in page


@pytest.mark.parametrize(
    ("plan", "out", "message"),
    [("0", "a.csv", "no such plan"), ("99", "a.csv", "from 1 to"), ("1", "a.pdf", ".xlsx")],
)
def test_the_command_says_what_it_can_do(saved, tmp_path, capsys, plan, out, message):
    assert main(["export", saved, "--plan", plan, "--out", str(tmp_path / out)]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / out).exists()
