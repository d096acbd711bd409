"""The scripts, styles and templates of the views, and the libraries that they draw with."""

from functools import cache
from pathlib import Path

import jinja2
import plotly
from xstatic.pkg import leaflet

VIEW_ASSETS = Path(__file__).parent
LEAFLET = Path(leaflet.BASE_DIR)
PLOTLY_JS = Path(plotly.__file__).parent / "package_data" / "plotly.min.js"

TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(VIEW_ASSETS),
    autoescape=True,
    auto_reload=False,
    trim_blocks=True,
    lstrip_blocks=True,
    undefined=jinja2.StrictUndefined,
)


@cache
def read_asset(path: Path) -> str:
    return path.read_text(encoding="utf-8")
