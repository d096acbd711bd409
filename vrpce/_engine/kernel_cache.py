"""Where compiled kernels are kept.

numba watches only a kernel's own file, so an edited callee or constant would leave stale code.
"""

import atexit
import contextlib
import hashlib
import logging
import re
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import llvmlite.binding as llvm
import numba

_FORGOTTEN_AFTER = 60 * 86_400  # seconds without use; such a cache's installation is likely gone

KERNELS = "kernels"  # the folder of the caches
COMPILED = "compiled"  # the file that marks a cache as complete

_IMPORT = re.compile(rb"from vrpce\.([\w.]+) import (\([^)]*|.*)")
_CONSTANT = re.compile(rb"\b[A-Z][A-Z_]+\b")


def cache_folder(package: Path, root: Path) -> Path:
    """A folder under `root` for this state of the sources. Stale folders are removed."""
    installation = _digest(f"{package} {sys.prefix}")
    state = _digest(numba.__version__, sys.version, _processor(), *map(repr, _sources(package)))
    folder = root / f"{installation}-{state}"
    with contextlib.suppress(OSError):
        # Another installation of the same sources may have done the work.
        if not folder.exists() and (done := next(root.glob(f"*-{state}/{COMPILED}"), None)):
            shutil.copytree(done.parent, folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        logging.getLogger("vrpce").warning(
            "The compiled solver cannot be kept in %s (%s), so every start compiles it again. "
            "Set VRPCE_CACHE to a folder that can be written.",
            root,
            error.strerror,
        )
        spare = tempfile.mkdtemp(prefix="vrpce-kernels-")
        atexit.register(shutil.rmtree, spare, ignore_errors=True)
        return Path(spare)
    with contextlib.suppress(OSError):
        folder.touch()
        for other in set(root.iterdir()) - {folder}:
            forgotten = other.stat().st_mtime < time.time() - _FORGOTTEN_AFTER
            if forgotten or other.name.startswith(f"{installation}-"):
                shutil.rmtree(other, ignore_errors=True)
    return folder


@contextlib.contextmanager
def locked(name: Path) -> Iterator[None]:
    """For one process at a time, where the file system has locks."""
    from filelock import FileLock  # slow to import, and only needed to compile

    with contextlib.ExitStack() as held:
        with contextlib.suppress(OSError, NotImplementedError):
            held.enter_context(FileLock(f"{name}.lock"))
        yield


def _processor() -> str:
    """Kernels are compiled for it, so a cache that has been moved to another is not complete."""
    features = ""
    with contextlib.suppress(RuntimeError):  # some platforms do not tell
        features = llvm.get_host_cpu_features().flatten()
    return f"{llvm.get_host_cpu_name()} {features}"


def _sources(package: Path) -> list[bytes]:
    """The files that hold kernels, those that they import from the engine, and their constants."""
    engine = (package / "_engine").rglob("*.py")
    waiting = [path for path in engine if b"from vrpce._engine.jit " in path.read_bytes()]
    found: dict[Path, bytes] = {}
    while waiting:
        path = waiting.pop()
        if path not in found and path.exists():
            found[path] = path.read_bytes()
            waiting += [
                package / f"{module.decode().replace('.', '/')}.py"
                for module, names in _IMPORT.findall(found[path])
                if module.startswith(b"_engine") or _CONSTANT.search(names)
            ]
    return sorted(found.values())


def _digest(*texts: str) -> str:
    return hashlib.sha256(" ".join(texts).encode()).hexdigest()[:12]
