"""The drivers' links as QR codes."""

from collections.abc import Mapping
from functools import lru_cache

import segno

from vrpce._views.assets import TEMPLATES


@lru_cache(maxsize=256)
def qr_code(link: str) -> str:
    """A PNG's data URI. Black on white on a dark page too, or some cameras do not read it."""
    return segno.make_qr(link, error="m").png_data_uri(scale=5, dark="black", light="white")


def link_sheet(title: str, links: Mapping[str, str]) -> bytes:
    """A page to print and cut up. `links` are by the driver's name."""
    cards = [(name, link, qr_code(link)) for name, link in links.items()]
    page = TEMPLATES.get_template("link_sheet.html").render(title=title, cards=cards)
    return page.encode(errors="replace")
