"""A crop of a map, built into OSRM's network for one kind of vehicle."""

import re
import subprocess
from functools import partial
from pathlib import Path
from typing import Literal, NamedTuple, get_args

from vrpce._model.errors import InputError
from vrpce._roads import cache, programs
from vrpce._roads.crop import ROADS
from vrpce._roads.progress import report

Profile = Literal["car", "bicycle", "foot"]
PROFILES: tuple[Profile, ...] = get_args(Profile)

_LABEL = re.compile(rf"({'|'.join(PROFILES)}) on (map-[0-9a-f]+-crop(?:_-?\d+){{4}})", re.ASCII)


class Network(NamedTuple):
    profile: str
    crop_name: str

    @classmethod
    def labelled(cls, label: str) -> "Network | None":
        """The reverse of `label`, which comes back from stored files and so may be anything."""
        return cls(*found.groups()) if (found := _LABEL.fullmatch(label)) else None

    @property
    def label(self) -> str:
        """For `Instance.roads`. It names the map by its content, and holds no path."""
        return f"{self.profile} on {self.crop_name}"

    @property
    def crop(self) -> Path:
        return cache.root() / self.crop_name

    @property
    def folder(self) -> Path:
        return cache.root() / f"{self.crop_name}-{programs.VERSION}-{self.profile}"

    def build(self) -> None:
        """Nothing is done if it is there already."""
        cache.built(self.folder.name, partial(_build, self))


def _build(network: Network, folder: Path) -> None:
    base = folder / "roads.osrm"
    extract: list[str | Path] = [network.crop / ROADS, "--output", base]
    extract += ["--profile", programs.profile_file(network.profile)]
    log = _run("osrm-extract", extract, folder, "Building the road network, step 1 of 2")
    if "(0 large" in log and (nodes := re.search(r"Generated (\d+) nodes", log)):
        # OSRM keeps stops off scraps of road by their size, and a small map is all scraps.
        extract += ["--small-component-size", str(int(nodes[1]) // 3 + 1)]
        _run("osrm-extract", extract, folder, "Building the road network, step 1 of 2")
    _run("osrm-contract", [base], folder, "Building the road network, step 2 of 2")
    _run(
        "osrm-routed", [base, "--trial", "--ip", "127.0.0.1", "--port", "0"], folder, "Checking it"
    )


def _run(program: str, arguments: list[str | Path], folder: Path, step: str) -> str:
    path = folder / "log.txt"
    process = programs.start(program, arguments, path)
    try:
        while process.poll() is None:
            shares = re.findall(rb"(?<![\d.])(\d\d?|100)%", path.read_bytes()[-40:])
            report(step, int(shares[-1]) / 100 if shares and "contract" in program else None)
            try:
                process.wait(0.25)
            except subprocess.TimeoutExpired:
                continue
    finally:
        programs.stop(process)
    log = path.read_text(errors="replace")
    if process.returncode == 0:
        return log
    if "no edges" in log.lower():
        raise InputError("The map has no roads that this kind of vehicle may use. Choose another.")
    errors = re.findall(r"(?:\[error\]|what\(\):|Error:)\s*(.+)", log)
    cause = errors[-1][:200] if errors else "it was stopped, perhaps for lack of memory"
    raise InputError(
        f"OSRM could not build the road network ({cause}). Try again, or use a smaller map."
    )
