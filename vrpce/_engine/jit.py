"""How kernels are compiled and where they are cached."""

import hashlib
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from vrpce import _paths

Function = TypeVar("Function", bound=Callable[..., Any])


def _cache_folder() -> Path:
    """A folder for this state of all kernel sources.

    numba watches only a kernel's own file, so an edited callee would leave stale code.
    """
    engine = Path(__file__).parent
    digest = hashlib.sha256(f"{engine} {numba.__version__} {sys.version}".encode())
    for source in sorted([*engine.rglob("*.py"), engine.parent / "_model" / "objectives.py"]):
        text = source.read_bytes()
        if b"_engine.jit" in text or source.name == "objectives.py":
            digest.update(text + str(source.stat().st_mtime_ns).encode())
    folder = _paths.cache() / "kernels" / digest.hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="vrpce-kernels-"))
    return folder


CACHE = _cache_folder()


def _compiler(**options: Any) -> Callable[[Function], Function]:
    def decorate(function: Function) -> Function:
        # numba reads the setting while it decorates. Other users of numba keep theirs.
        config: Any = numba.config
        theirs, config.CACHE_DIR = config.CACHE_DIR, str(CACHE)
        try:
            jit = numba.njit(nogil=True, cache=True, error_model="numpy", **options)
            return cast(Function, jit(function))
        finally:
            config.CACHE_DIR = theirs

    return decorate


# May create arrays.
allocating_kernel = _compiler()

# May not. In return it counts no references, which otherwise dominates where bundles are passed.
kernel = _compiler(_nrt=False)

# A kernel that only other kernels call, and whose call would cost more than its body.
inlined = _compiler(_nrt=False, forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True)
