"""What a day was first solved with still holds when the command plans it again."""

from pathlib import Path

from vrpce._cli import main
from vrpce._model.instance import roster
from vrpce._storage.result_file import run_from_bytes

ORDERS = "id,x,y,demand,service\ndepot,0,0,0,0\n" + "".join(f"S{n},{n},5,1,20\n" for n in range(6))


def solved(*flags):
    assert main(["solve", "day.csv", "--loops", "1", "--no-advice", "--out", "r.json", *flags]) == 0
    return run_from_bytes(Path("r.json").read_bytes(), "r.json").result.instance


def rules(day):
    fleet = [vehicle.capacity for vehicle in roster(day)]
    return day.rush_hours, day.rush_source, day.max_late, day.allow_unserved, day.departure, fleet


def test_the_rules_last_through_two_replans_until_a_flag_replaces_one(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("day.csv").write_text(ORDERS)
    Path("rush.csv").write_text("from,to,factor\n8:00,11:00,1.5\n")
    flags = "--rush-hours rush.csv --max-late 5m --allow-unserved --vehicles 3 --capacity 4"
    first = solved(*flags.split(), "--departure", "opening")
    assert first.rush_hours
    for now in ("8:20", "8:40"):
        assert rules(solved("--baseline", "r.json", "--now", now)) == rules(first)
    assert solved("--baseline", "r.json", "--now", "8:50", "--max-late", "1h").max_late == 3600
