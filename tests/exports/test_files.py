"""The names of written files, and what an interrupted writer leaves."""

import os

import pytest

from vrpce._files import distinct_names, replacing, safe_name, write_atomically


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("राजेश की गाड़ी", "राजेश की गाड़ी"),
        ("รถส่งน้ำ", "รถส่งน้ำ"),
        ("Jose\u0301/Ana", "José Ana"),
        ("CON", "_CON"),
        ("lpt1?", "_lpt1"),
        ("Conrad", "Conrad"),
        ("𠮷" * 20, "𠮷" * 12),
        ("../*", ""),
    ],
)
def test_a_name_keeps_its_spelling_and_suits_every_system(text, name):
    assert safe_name(text, 24) == name


def test_names_that_a_file_system_takes_for_one_are_told_apart():
    assert distinct_names(["José", "JOSE\u0301", "?"]) == ["José", "JOSÉ (2)", "Vehicle"]


def test_a_killed_writers_draft_is_removed_and_a_living_ones_is_not(tmp_path):
    folder = tmp_path / "out"
    with replacing(folder / "slow.csv") as slow:
        killed, own = folder / f".{'a' * 32}.part", folder / ".notes.part"
        for path in (killed, own, slow.name):
            open(path, "a").close()  # noqa: PTH123
            os.utime(path, (0, 0))
        write_atomically(folder / "plan.csv", b"plan")
        slow.write(b"slow")
    assert sorted(path.name for path in folder.iterdir()) == [own.name, "plan.csv", "slow.csv"]
