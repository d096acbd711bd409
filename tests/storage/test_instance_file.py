import json
import os
import subprocess
import sys
from dataclasses import MISSING, asdict, fields, replace
from pathlib import Path

import numpy as np

from tests.results import fleet_shops, shops
from vrpce import Instance, Vehicle
from vrpce._model.fleet import COSTS, LIMITS, Cargo
from vrpce._model.measures import FleetMeasure
from vrpce._model.traffic import Profile
from vrpce._storage.instance_file import (
    fleet_digest,
    instance_from_json,
    instance_key,
    instance_to_json,
)
from vrpce._storage.saved import read_saved, write_saved
from vrpce._storage.study_file import COLUMNS, study_from_bytes, study_to_bytes

FIXTURES = Path(__file__).parent / "fixtures"


def every_rule():
    base, some = fleet_shops(), np.array([0, 0, 1.5, 0, 2, 0])
    lorry = replace(
        base.vehicles[0],
        id="L1",
        skills={"lift", "fridge", "ana", "adr"},
        start="007",
        shift=(60, 9000),
        speed=0.9,
        cargo=Cargo(stops=("4",), pickups=(1, 0)),
        profile="bicycle",
        load_at=base.ids[0],
        unload_at=base.ids[0],
        service_factor=1.2,
        type="lorry",
        paid_hours=3600,
        overtime_after=7200,
        overtime_per_hour=11,
        days=("Mon", "Thu"),
        max_week_hours=90000,
        **dict.fromkeys((*COSTS, *LIMITS), 7.5),
    )
    return replace(
        base,
        profiles={"bicycle": Profile(distance=base.distance, travel_time=2 * base.travel_time)},
        vehicles=(lorry, base.vehicles[1]),
        **dict.fromkeys(("prize", "release", "setup"), some),
        baseline={"4": "Van 2"},
        locks={"4": "L1", "-2": "Van 1"},
        locked_routes={"Van 1": ("-2",)},
        roads="a map",
        epoch=1798441200.0,
        max_late=60,
        warnings=("one", "two"),
        notes=("two",),
    )


def test_every_field_comes_back():
    instance = every_rule()
    write_saved(instance)
    again = read_saved(instance.name)
    for name in {field.name for field in fields(Instance)} - {"profiles"}:
        np.testing.assert_equal(getattr(again, name), getattr(instance, name))
    np.testing.assert_equal(*(asdict(each.profiles["bicycle"]) for each in (again, instance)))
    assert instance_key(again) == instance_key(replace(instance, notes=()))
    defaults = [f for f in fields(Vehicle) if f.default is not MISSING]
    changed = [any(getattr(v, f.name) != f.default for v in again.vehicles) for f in defaults]
    assert all(changed), "the sample should use every rule of a vehicle"


def test_the_key_does_not_depend_on_the_order_of_sets_or_mappings():
    script = (
        "from tests.storage.test_instance_file import *; print(instance_key(every_rule()), end='')"
    )
    other = subprocess.check_output(
        [sys.executable, "-c", script],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"PYTHONHASHSEED": "5"},
        text=True,
    )
    instance = every_rule()
    assert instance_key(replace(instance, locks=dict(reversed(instance.locks.items())))) == other
    assert instance_key(replace(instance, locks={})) != other


def test_the_fleet_s_digest_tells_rules_apart_but_not_labels():
    instance = fleet_shops()
    assert fleet_digest(shops()) == ""
    assert fleet_digest(replace(instance, name="other", details={})) == fleet_digest(instance)
    assert fleet_digest(instance.with_rules(vehicles=instance.vehicles[:1])) != fleet_digest(
        instance
    )


def test_format_1_is_the_same_instance():
    stored = json.loads((FIXTURES / "result-1.json").read_text())["instance"]
    assert stored["format"] == 1
    assert instance_to_json(instance_from_json(stored, "old")) == instance_to_json(shops())


def test_a_study_of_format_1_keeps_its_columns_first():
    old = (FIXTURES / "study-1.csv").read_bytes()
    rows = study_from_bytes(old, "old")
    rows[0] = replace(rows[0], reference={FleetMeasure.LATE_STOPS: 4.5})
    assert ",".join(COLUMNS).startswith(old.decode().splitlines()[0] + ",")
    assert study_from_bytes(study_to_bytes(rows), "new") == rows
