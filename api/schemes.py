"""Pressure schemes."""

from typing import Annotated

from fastapi import APIRouter, Depends, Query

from ..model.times import Span
from ..service.pressure import plans, schemes, verifying
from ..service.pressure.plans import Plan
from ..service.pressure.schemes import Scheme, VerifiedScheme
from ..service.pressure.verifying import Costs, Verification
from ..service.pressure.zone_periods import parse_period
from ..service.workspace import Workspace
from .access.signing import Sign
from .alarms import Signed
from .dependencies import STATION, Body, Open, TheStation

router = APIRouter(tags=["pressure schemes"])

_PERIOD = Query(description="FROM/TO, like 2025-03-03/2025-03-17. The end is not included.")


class Step(Body):
    period: str
    """FROM/TO, or FROM alone to last until the next step."""


class NewScheme(Signed):
    name: str
    before: str
    """FROM/TO."""
    steps: list[str]
    """Each FROM/TO, or FROM alone to last until the next."""
    investment: float | None = None
    note: str = ""


async def _costs(
    water_cost: Annotated[float | None, Query(description="Per m³.")] = None,
    energy_price: Annotated[float | None, Query(description="Per kWh, in place of the tariff's.")] = None,
    investment: float | None = None,
) -> Costs:
    return Costs(water_cost, energy_price, investment)


Priced = Annotated[Costs, Depends(_costs)]


@router.get(STATION + "/verify")
def verify(
    workspace: Open,
    station: TheStation,
    before: Annotated[str, _PERIOD],
    after: Annotated[str, _PERIOD],
    costs: Priced,
) -> Verification:
    """What a change of pressure saved."""
    zone = workspace.site.zone
    old, new = parse_period(before, zone, "before"), parse_period(after, zone, "after")
    return verifying.verify(workspace, station, old, new, costs)


@router.get(STATION + "/plan")
def plan(
    workspace: Open,
    station: TheStation,
    costs: Priced,
    schedule: Annotated[str, Query(description="Like 05:00=44,23:00=38.")] = "lowest",
    before: Annotated[str | None, _PERIOD] = None,
    steps: Annotated[int | None, Query(description="Of the lowest schedule; 3 by default.")] = None,
    margin: Annotated[float | None, Query(description="What it keeps to spare; 1 m by default.")] = None,
) -> Plan:
    """What a schedule of set points would save. By default, judged from the last two weeks."""
    old = None if before is None else parse_period(before, workspace.site.zone, "before")
    return plans.plan(workspace, station, schedule, old, costs, steps, margin)


@router.get(STATION + "/schemes")
def list_schemes(workspace: Open, station: TheStation) -> list[Scheme]:
    return schemes.list_schemes(workspace, station)


@router.post(STATION + "/schemes")
def save_scheme(workspace: Open, sign: Sign, station: TheStation, body: NewScheme) -> Scheme:
    before = parse_period(body.before, workspace.site.zone, "before")
    steps = [_step(workspace, text) for text in body.steps]
    return schemes.save_scheme(
        workspace, station, body.name, before, steps, sign(body.by), body.investment, body.note
    )


@router.get(STATION + "/schemes/{name}")
def verify_scheme(workspace: Open, station: TheStation, name: str, costs: Priced) -> VerifiedScheme:
    """With a verification of each step."""
    return schemes.verify_scheme(workspace, station, name, costs)


@router.post(STATION + "/schemes/{name}/steps")
def add_step(workspace: Open, station: TheStation, name: str, body: Step) -> Scheme:
    return schemes.add_step(workspace, station, name, _step(workspace, body.period))


@router.delete(STATION + "/schemes/{name}")
def remove_scheme(workspace: Open, station: TheStation, name: str) -> Scheme:
    return schemes.remove_scheme(workspace, station, name)


def _step(workspace: Workspace, text: str) -> Span:
    return parse_period(text, workspace.site.zone, "of a step", open_end=True)
