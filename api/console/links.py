"""The console's addresses."""

from datetime import tzinfo
from urllib.parse import quote, urlencode

from fastapi.responses import RedirectResponse

from ...model.assets import Asset
from ...model.times import Span, to_datetime


def link(path: str, **query: object) -> str:
    given = {key: value for key, value in query.items() if value not in (None, "")}
    return f"{path}?{urlencode(given)}" if given else path


def page_of(asset: Asset | str) -> str:
    station, _, pump = str(asset).partition("/")
    return f"/stations/{quote(station, safe='')}" + f"/pumps/{quote(pump, safe='')}" * bool(pump)


def ranged(span: Span, zone: tzinfo) -> dict[str, str]:
    """As a query. The offset is given, since one hour of the year comes twice."""
    start, end = (to_datetime(edge).astimezone(zone).isoformat(timespec="seconds") for edge in span)
    return {"from": start, "to": end}


def local_address(given: str) -> str:
    """Never one that leads to another site."""
    return "/" + "".join(filter(str.isprintable, given)).lstrip("/\\")


def see(address: str) -> RedirectResponse:
    return RedirectResponse(address, 303)
