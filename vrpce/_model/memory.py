"""Caches give way to large matrices.

A cache is sized for usual days, and each instance in it keeps its matrices alive. With 10,000
stops, a few such instances would fill the machine.
"""

import gc
from collections.abc import Callable
from functools import lru_cache
from weakref import WeakMethod

_LruCache = type(lru_cache(len))

_forgetters: list[Callable[[], Callable[[], object] | None]] = []


def give_way(forget: Callable[[], object]) -> None:
    """Have `forget` empty a cache that is no `lru_cache`. It must not wait for a lock."""
    is_method = hasattr(forget, "__func__")
    _forgetters[:] = [each for each in _forgetters if each()]
    _forgetters.append(WeakMethod(forget) if is_method else lambda: forget)


def empty_caches() -> None:
    """The package's bounded `lru_cache`s, wherever they are, and those that `give_way`."""
    for cache in [each for each in gc.get_objects() if type(each) is _LruCache]:
        if str(cache.__module__).startswith("vrpce.") and cache.cache_info().maxsize:
            cache.cache_clear()
    for each in list(_forgetters):
        if forget := each():
            forget()
    gc.collect()
