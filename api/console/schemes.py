"""Pressure schemes: two periods picked on a chart, and the verdict on them."""

from dataclasses import asdict, dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import Annotated

from fastapi import APIRouter, Depends, Response
from fastapi.responses import HTMLResponse
from markupsafe import Markup

from ...model.assets import Asset
from ...model.errors import InputError
from ...model.language import tr
from ...model.times import ALL_TIME, Span
from ...service.pressure import schemes
from ...service.pressure.schemes import Scheme, VerifiedScheme
from ...service.pressure.verifying import Costs, Verification, verify
from ...service.pressure.zone_periods import currency_at, parse_period
from ..charts import Chart, Shade
from ..dependencies import Range
from ..scheme_page import scheme_fragment, scheme_page
from .forms import amount
from .links import link, see
from .trends import Last, Window
from .visits import Text, Visit, Visiting

router = APIRouter(prefix="/schemes")

_SIGNALS = ("flow", "discharge_pressure", "zone_pressure", "critical_pressure")
_PERIODS = ("before", "after")


@dataclass
class Asked:
    """As the page's form holds it. Periods are of whole days, and include their last."""

    station: str = ""
    scheme: str = ""
    before_from: str = ""
    before_to: str = ""
    after_from: str = ""
    after_to: str = ""
    water_cost: str = ""
    investment: str = ""


@dataclass
class SchemesView:
    visit: Visit
    asked: Asked
    span: Span = ALL_TIME
    last: str = "30d"

    @cached_property
    def station(self) -> Asset:
        """By default, the first that looks like a pressure zone."""
        site = self.visit.site
        zones = (
            name
            for name, one in site.stations.items()
            if one.zone.model_fields_set or set(_SIGNALS[2:]) & set(one.signals)
        )
        return site.find_station(self.asked.station or next(zones, next(iter(site.stations))))

    @cached_property
    def window(self) -> Window:
        return Window.of(self.visit, self.station, self.span, self.last)

    @property
    def currency(self) -> str:
        return currency_at(self.visit.site, self.station.station, self.visit.now)

    @property
    def saved(self) -> list[Scheme]:
        return schemes.list_schemes(self.visit.workspace, self.station)

    @property
    def trends(self) -> list[Chart]:
        names = {"before": tr("Before"), "after": tr("After")}
        picked = {name: self._typed(name) for name in _PERIODS}
        shades = [
            Shade(*span, names[name], "band" if name == "before" else "picked", named=True)
            for name, span in picked.items()
            if span
        ]
        return self.window.charts(_SIGNALS, shades)

    @property
    def query(self) -> dict[str, str]:
        return {key: value for key, value in asdict(self.asked).items() if key != "station"}

    def periods(self) -> tuple[Span, Span]:
        before, after = (self._period(name) for name in _PERIODS)
        return before, after

    def result(self) -> Verification | VerifiedScheme | None:
        workspace, asked = self.visit.workspace, self.asked
        costs = Costs(water=amount(asked.water_cost), investment=amount(asked.investment))
        if asked.scheme:
            return schemes.verify_scheme(workspace, self.station, asked.scheme, costs)
        if asked.before_from or asked.before_to or asked.after_from or asked.after_to:
            return verify(workspace, self.station, *self.periods(), costs)
        return None

    @cached_property
    def outcome(self) -> tuple[Verification | VerifiedScheme | None, Markup | None, str | None]:
        """The result and its report, or why there is none."""
        try:
            result = self.result()
        except InputError as error:
            return None, None, str(error)
        return result, result and scheme_fragment(result, self.visit.site.zone), None

    def _period(self, name: str) -> Span:
        try:
            first, last = (date.fromisoformat(getattr(self.asked, f"{name}_{end}")) for end in ("from", "to"))
            return parse_period(f"{first}/{last + timedelta(1)}", self.visit.site.zone, name)
        except InputError:
            raise
        except (ValueError, OverflowError):
            raise InputError(tr("Give the first and the last day of both periods.")) from None

    def _typed(self, name: str) -> Span | None:
        try:
            return self._period(name)
        except InputError:
            return None


Form = Annotated[Asked, Depends()]


@router.get("")
def schemes_page(visit: Visiting, asked: Form, span: Range, last: Last = "30d") -> Response:
    return visit.page("schemes", SchemesView(visit, asked, span, last))


@router.get("/report", response_class=HTMLResponse)
def printable_verdict(visit: Visiting, asked: Form) -> str:
    if not (result := SchemesView(visit, asked).result()):
        raise InputError(tr("Give the first and the last day of both periods."))
    return scheme_page(visit.site, result)


@router.post("/save")
def save_scheme(visit: Visiting, asked: Form, name: Text = "", note: Text = "") -> Response:
    view = SchemesView(visit, asked)
    before, after = view.periods()
    saved = schemes.save_scheme(
        visit.workspace,
        view.station,
        name.strip(),
        before,
        [after],
        visit.who,
        amount(asked.investment),
        note,
    )
    visit.sign.about(f"{saved.station}/{saved.name}")
    return see(link("/schemes", station=saved.station, scheme=saved.name))
