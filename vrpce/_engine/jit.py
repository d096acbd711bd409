"""How kernels are compiled."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import caching
from numba.core.cgutils import unpack_tuple
from numba.core.environment import Environment
from numba.core.runtime import rtsys
from numba.extending import intrinsic

from vrpce import _paths
from vrpce._engine.kernel_cache import KERNELS, cache_folder, locked

Function = TypeVar("Function", bound=Callable[..., Any])

# numba adds a signed and an unsigned number as floats, and compiles a kernel for each mix of types.
signed = cast(Callable[[Any], int], np.int64)
double = cast(Callable[[Any], float], np.float64)

CACHE = cache_folder(Path(__file__).parents[1], _paths.cache() / KERNELS)

_ALWAYS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


class _Place(caching.UserProvidedCacheLocator):
    """The same wherever the package lies, so that a copy of the cache serves another copy of it."""

    @classmethod
    def get_suitable_cache_subpath(cls, py_file: str) -> str:
        return str(CACHE / Path(py_file).parent.name)

    @classmethod
    def from_function(cls, py_func: Any, py_file: str) -> "_Place":
        return cls(py_func, py_file)


class _Files(caching.CompileResultCacheImpl):
    _locator_classes: Any = (_Place,)

    def reduce(self, result: Any) -> Any:
        """No kernel uses its callees' Python objects, whose loading imports much of numba."""
        match stored := super().reduce(result):
            case (*rest, (Environment(), *_)):
                return (*rest, ())
        return stored


class _Cache(caching.FunctionCache):
    _impl_class = _Files

    def load_overload(self, signature: Any, context: Any) -> Any:
        """numba's own first imports all of its compiler, which takes longer than the loading."""
        rtsys.initialize(context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Two processes that save different signatures of a kernel would pick one file name."""
        with locked(CACHE / "saving"):
            super().save_overload(signature, compiled)


def _compiler(**options: Any) -> Callable[[Function], Function]:
    def decorate(function: Function) -> Function:
        compiled: Any = numba.njit(**_ALWAYS | options)(function)
        compiled._cache = _Cache(function)
        return cast(Function, compiled)

    return decorate


# May create arrays.
allocating_kernel = _compiler()

# May not. In return it counts no references, which otherwise dominates where bundles are passed.
kernel = _compiler(_nrt=False)

# A kernel that only other kernels call. It compiles sooner.
inner = _compiler(_nrt=False, no_cpython_wrapper=True)

# The same, where a call would cost more than the body.
inlined = _compiler(_nrt=False, no_cpython_wrapper=True, forceinline=True)


def address_of(callee: Any, *arguments: Any) -> int:
    """For `call_at`: where a kernel that returns an int is, compiled for such `arguments`."""
    signature = tuple(map(numba.typeof, arguments))
    callee.compile(signature)
    compiled = callee.overloads[signature]
    return int(compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name))


def _call_at(_: Any, address: Any, arguments: Any) -> Any:
    """Call a kernel with a tuple of arguments, which must have the types that `address_of` saw.

    numba compiles a callee anew into every kernel above it. A large one is therefore called by its
    address, and it is then not even loaded by runs that do not need it.
    """

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        kinds, convention = tuple(arguments), context.call_conv
        pointer = convention.get_function_type(numba.int64, kinds).as_pointer()
        callee, given = builder.inttoptr(values[0], pointer), unpack_tuple(builder, values[1])
        return convention.call_function(builder, callee, numba.int64, kinds, given)[1]

    return numba.int64(address, arguments), generate


call_at: Any = intrinsic(_call_at)
