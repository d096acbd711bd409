"""The service's pages. Each is one answer, whose policy lets no other script run."""

from collections.abc import Mapping
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

from fastapi.responses import HTMLResponse

from vrpce._exports.driver_pages import Script, templates

_FOLDER = Path(__file__).with_name("pages")
_POLICY = (
    "default-src 'none'; style-src 'unsafe-inline'; img-src data: blob:; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'none'"
)


@cache
def script(*names: str) -> Script:
    return Script("".join((_FOLDER / name).read_text(encoding="utf-8") for name in names))


def page(
    name: str,
    names: Mapping[str, Any],
    status: int = 200,
    headers: Mapping[str, str] | None = None,
) -> HTMLResponse:
    policy = _POLICY
    if own := names.get("script"):
        policy += f"; script-src {own.source}; connect-src 'self'; worker-src 'self'"
    text = templates(_FOLDER).get_template(name).render(names)
    headers = {"Content-Security-Policy": policy, **(headers or {})}
    return HTMLResponse(text.encode(errors="replace"), status, headers)


def notice_page(text: str, status: int, headers: Mapping[str, str] | None) -> HTMLResponse:
    return page("notice.html", {"text": text}, status, headers)


def long_date(text: str) -> str:
    """ "2027-01-12" as "Tuesday 12 January"."""
    day = date.fromisoformat(text)
    return f"{day:%A} {day.day} {day:%B}"
