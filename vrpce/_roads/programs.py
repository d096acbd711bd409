"""OSRM's own programs: fetched from its makers' wheel when first needed, and started."""

import hashlib
import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from vrpce._model.errors import InputError
from vrpce._roads import cache
from vrpce._roads.progress import report

VERSION = "26.10.0"

_OTHER_WAYS = (
    "name an OSRM server in VRPCE_OSRM_URL, give your own matrices of distances and times, or "
    "plan on estimated travel times"
)


class Wheel(NamedTuple):
    version: str
    tag: str
    needs: tuple[int, ...]  # the oldest glibc or macOS
    sha256: str


WHEELS = {
    ("Linux", "x86_64"): Wheel(
        VERSION,
        "manylinux_2_28_x86_64",
        (2, 28),
        "840d6f82812eb9f9e17c71eb9083dfa15f3be2bfec4965c32aefa48b00d3a951",
    ),
    ("Linux", "aarch64"): Wheel(
        VERSION,
        "manylinux_2_28_aarch64",
        (2, 28),
        "df2d386949756b3de034662d2abb378ff1d60ee9b0d5e33c0da4080dc29164a4",
    ),
    ("Darwin", "arm64"): Wheel(
        VERSION,
        "macosx_15_0_arm64",
        (15,),
        "70b36c422a972225e26c38789197f5b018459ebbdfacc244dd968dee859a721b",
    ),
    ("Darwin", "x86_64"): Wheel(
        "26.9.0",  # the last that was built for Intel Macs
        "macosx_15_0_x86_64",
        (15,),
        "2b2f5345757239c95a031a4e4fe6fbca5fde787be956fd94a9bd2d9ec84e5bad",
    ),
    ("Windows", "AMD64"): Wheel(
        f"{VERSION}.post1.dev0",
        "win_amd64",
        (),
        "91376a448024f2d1e873718b92f960bb99878c143343b8366728a3a9f01996d1",
    ),
}


def installed() -> Path:
    """The folder of the unpacked wheel."""
    folder = cache.root() / f"osrm-{VERSION}-{_wheel().tag}"
    # An earlier release's copy has no checksums, but there may be no network to fetch another.
    return folder if cache.is_whole(folder) else cache.built(folder.name, _fetch)


def profile_file(profile: str) -> Path:
    return installed() / "osrm" / "share" / "profiles" / f"{profile}.lua"


def start(program: str, arguments: list[str | Path], log: Path | None) -> subprocess.Popen[bytes]:
    """One of OSRM's programs, which ends with this process at the latest."""
    folder = installed()
    tether = [sys.executable, "-I", "-S", Path(__file__).with_name("tether.py")]
    libraries = f"{folder / 'osrm_bindings.libs'}{os.pathsep}{os.environ.get('PATH', '')}"
    with Path(log or os.devnull).open("wb") as output:
        return subprocess.Popen(
            [*map(str, [*tether, folder / "osrm" / "bin" / program, *arguments])],
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=output,
            env=os.environ | {"PATH": libraries},  # where Windows finds them
        )


def stop(process: subprocess.Popen[bytes]) -> None:
    assert process.stdin
    process.stdin.close()
    process.wait()


def _wheel() -> Wheel:
    system, machine = platform.system(), platform.machine()
    wheel = WHEELS.get((system, machine))
    release = platform.mac_ver()[0] if system == "Darwin" else platform.libc_ver()[1]
    if not wheel or tuple(int(n) for n in release.split(".") if n.isdigit()) < wheel.needs:
        raise InputError(
            f"OSRM, which finds the roads, has no build for this computer ({system} on {machine}). "
            "It needs Linux with glibc 2.28, macOS 15, or Windows on x86-64. "
            f"Instead, {_OTHER_WAYS}."
        )
    return wheel


def _fetch(folder: Path) -> None:
    """The wheel is for Python 3.12, but the programs in it need no Python."""
    wheel = _wheel()
    report("Fetching OSRM, the road router (21 MB, once)")
    package = f"osrm-bindings=={wheel.version}"
    options = ["--no-deps", "--no-input", "--only-binary", ":all:", "--python-version", "3.12"]
    pip = subprocess.run(
        [*_pip(), "download", *options, "--platform", wheel.tag, "--dest", str(folder), package],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        check=False,
    )
    path = next(folder.glob("*.whl"), None)
    if path is None:
        raise InputError(
            f"OSRM, which finds the roads, is fetched once with pip, and pip could not get "
            f"{package}. It said: {_complaint(pip)}. Connect to the network and try again, or set "
            f"PIP_FIND_LINKS to a folder that holds its wheel. Or {_OTHER_WAYS}."
        )
    if hashlib.sha256(path.read_bytes()).hexdigest() != wheel.sha256:
        raise InputError(
            f"The {package} that pip fetched is not the one that OSRM's makers published. "
            "Try again, and check which package index pip is set to use."
        )
    with zipfile.ZipFile(path) as archive:
        archive.extractall(folder)
    path.unlink()
    for program in (folder / "osrm" / "bin").iterdir():
        program.chmod(0o755)


def _complaint(pip: subprocess.CompletedProcess[bytes]) -> str:
    """pip's last words, with the warning that names a network's fault, and without passwords."""
    lines = (pip.stderr or pip.stdout).decode(errors="replace").strip().splitlines()
    lines = [line.strip() for line in lines if line.strip() and not line.startswith("[notice]")]
    causes = [line for line in lines[:-2] if re.search("Retrying|SSL|Could not fetch", line)]
    said = " ".join(line[:300] for line in causes[-1:] + lines[-2:])
    return re.sub(r"(?<=://)[^/\s]*@", "", said).rstrip(".") or f"nothing (status {pip.returncode})"


def _pip() -> list[str]:
    if find_spec("pip"):
        return [sys.executable, "-m", "pip"]
    # An environment made by uv or pipx has no pip, but Python brings a copy that runs unpacked.
    # Debian and Fedora keep that in a folder of their own.
    folders = [sysconfig.get_config_var("WHEEL_PKG_DIR")]
    if (spec := find_spec("ensurepip")) and spec.origin:
        folders.insert(0, Path(spec.origin).with_name("_bundled"))
    for folder in filter(None, folders):
        for bundled in Path(folder).glob("pip-*.whl"):
            return [sys.executable, str(bundled / "pip")]
    if other := shutil.which("pip3") or shutil.which("pip"):
        return [other]
    if uv := shutil.which("uv"):
        return [uv, "tool", "run", "--python", sys.executable, "pip"]
    raise InputError(
        "OSRM, which finds the roads, is fetched once with pip, and this Python has none. "
        f"Install pip beside vrpce, or {_OTHER_WAYS}."
    )
