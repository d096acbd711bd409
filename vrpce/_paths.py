"""Where the product's own files and the user's files are."""

import os
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).resolve().parent

# A wheel carries the dashboard inside the package; a checkout has it beside the package.
APP_ROOT = _PACKAGE / "_app" if (_PACKAGE / "_app").is_dir() else _PACKAGE.parent
DATA = APP_ROOT / "data"


def home() -> Path:
    """The folder of the user's saved instances, runs and studies. It may not exist yet."""
    return Path(os.environ.get("VRPCE_HOME") or platformdirs.user_data_dir("vrpce"))


def cache() -> Path:
    """The folder of what can be fetched or computed again. It may not exist yet."""
    return Path(os.environ.get("VRPCE_CACHE") or platformdirs.user_cache_dir("vrpce"))
