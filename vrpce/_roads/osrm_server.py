"""Asking the OSRM server that the operator names, with a cache, time limits and retries."""

import contextlib
import hashlib
import json
import os
import re
import time
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from vrpce import _paths
from vrpce._model.errors import InputError
from vrpce._roads.pacing import user_agent, wait_for_turn
from vrpce._roads.queries import NegativeTravelError

_KEEP = 30 * 86400  # seconds; maps are updated
_LONGEST_PAUSE = 30  # seconds, whatever the server asks for

_Answer = TypeVar("_Answer")


class Patience(NamedTuple):
    timeout: float  # seconds of silence
    pauses: tuple[float, ...]  # seconds before each further try


class RoadServerError(InputError):
    """The server gave no usable answer. The message omits its address, which may hold a key."""

    def __init__(self, cause: str, passing: bool = False, remedy: str = "") -> None:
        self.passing = passing  # it was silent or busy, whatever the request
        remedy = remedy or ("Try again later" if passing else "Check that setting and the server")
        super().__init__(
            f"The road server that VRPCE_OSRM_URL names {cause}. {remedy}, or use "
            "estimated travel times (on the command line, give --speed)."
        )


class TooBigError(RoadServerError):
    """A smaller request may be answered."""

    def __init__(self) -> None:
        remedy = "Start it with a higher --max-table-size"
        super().__init__("refuses even the smallest request as too big", remedy=remedy)


class NoRoadError(RoadServerError):
    """One of the request's points has no road near it."""

    def __init__(self, message: str) -> None:
        named = re.search(r"coordinate ([0-9]{1,6})\b", message)
        self.point = int(named[1]) if named else None  # its place in the request
        super().__init__("finds no road at the stops", remedy="Check that its map covers them")


class _PassingError(Exception):
    """A fault that may be over by the next try."""

    def __init__(self, cause: str, pause: float = 0) -> None:
        self.cause, self.pause = cause, pause


def is_configured() -> bool:
    return bool(address())


def recall(query: str, read: Callable[[Any], _Answer]) -> _Answer | None:
    """What `read` makes of an answer in the cache."""
    path = _entry(query)
    # A half-written or damaged entry fails zlib's checksum, and is fetched again.
    with contextlib.suppress(OSError, zlib.error, ValueError):
        if time.time() - path.stat().st_mtime < _KEEP:
            return read(json.loads(zlib.decompress(path.read_bytes())))
    return None


def ask(query: str, read: Callable[[Any], _Answer], patience: Patience) -> _Answer:
    """What `read` makes of the server's answer. Only answers that it accepts are cached."""
    if (known := recall(query, read)) is not None:
        return known
    body, path = _fetch_patiently(f"{address()}/{query}", patience), _entry(query)
    try:
        answer = read(json.loads(body))
    except NegativeTravelError:
        raise RoadServerError("gave a negative distance or time between two stops") from None
    except (ValueError, LookupError, TypeError, OverflowError) as error:
        raise RoadServerError("gave an incomplete answer") from error
    with contextlib.suppress(OSError):  # the cache is a convenience
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(zlib.compress(body, 1))
    return answer


def forget_old_answers() -> None:
    with contextlib.suppress(OSError):
        for path in _folder().iterdir():
            if time.time() - path.stat().st_mtime > _KEEP:
                path.unlink()


def address() -> str:
    return os.environ.get("VRPCE_OSRM_URL", "").strip().rstrip("/")


def _folder() -> Path:
    return _paths.cache() / "osrm"


def _entry(query: str) -> Path:
    return _folder() / hashlib.sha256(f"{address()}/{query}".encode()).hexdigest()[:32]


def _fetch_patiently(url: str, patience: Patience) -> bytes:
    pauses = list(patience.pauses)
    while True:
        try:
            return _fetch(url, patience.timeout)
        except _PassingError as fault:
            if not pauses:
                raise RoadServerError(fault.cause, passing=True) from None
            time.sleep(min(max(pauses.pop(0), fault.pause), _LONGEST_PAUSE))


def _fetch(url: str, timeout: float) -> bytes:
    import requests  # slow to import, and most users have no server

    try:
        wait_for_turn(url, "VRPCE_OSRM_RATE")
        response = requests.get(url, headers={"User-Agent": user_agent()}, timeout=timeout)
    except InputError:
        raise
    except requests.Timeout:
        raise _PassingError(f"did not answer within {timeout:g} s") from None
    except ValueError:
        raise RoadServerError("has no valid address, such as http://localhost:5000") from None
    except requests.RequestException:
        raise _PassingError("cannot be reached") from None
    status = response.status_code
    if status == 429 or status >= 500:
        pause = response.headers.get("Retry-After", "")
        cause = f"is busy or failing (status {status})"
        raise _PassingError(cause, float(pause) if pause.isdecimal() else 0)
    if status == 414:  # a proxy's limit on the request's length
        raise TooBigError
    try:
        code = (answer := response.json())["code"]
    except (ValueError, LookupError, TypeError, RecursionError):
        raise RoadServerError(f"did not answer as OSRM does (status {status})") from None
    if code == "TooBig":
        raise TooBigError
    if code == "NoSegment":
        raise NoRoadError(str(answer.get("message")))
    if code != "Ok":
        raise RoadServerError(f"refused the request ({code!s:.40})")
    return response.content
