"""Baselines, corrections and outages."""

from fastapi import APIRouter
from pydantic import Field

from ..model.assets import Channel
from ..model.errors import InputError
from ..model.times import Millis, parse_time
from ..service import baseline_choices, decisions
from ..service.baseline_choices import Reading
from ..service.baselines import Baselines, baselines
from ..service.decisions import DecisionView
from ..service.workspace import Workspace
from .access.signing import Sign
from .alarms import Signed
from .dependencies import PUMP, AssetOrAll, Open, ThePump

router = APIRouter(tags=["baselines and decisions"])


class Noted(Signed):
    note: str = ""


class Period(Noted):
    start: str = Field(alias="from")
    end: str | None = Field(None, alias="to")


class Overhaul(Noted):
    at: str | None = None
    """By default, now."""

    def time(self, workspace: Workspace) -> Millis | None:
        return parse_time(self.at, workspace.site.zone) if self.at else None


class Commissioning(Overhaul):
    readings: list[Reading]


class Return(Signed):
    asset: str


class Outage(Return):
    reason: str
    start: str | None = Field(None, alias="from")
    end: str | None = Field(None, alias="to")


class Correction(Outage):
    signal: str
    exclude: bool = False
    scale: float = 1
    offset: float = 0


@router.get(PUMP + "/baseline")
def get_baseline(workspace: Open, pump: ThePump) -> Baselines:
    return baselines(workspace, pump)


@router.post(PUMP + "/baseline/period")
def accept_period(workspace: Open, sign: Sign, pump: ThePump, body: Period) -> DecisionView:
    return baseline_choices.accept_period(
        workspace, pump, workspace.span(body.start, body.end), sign(body.by), body.note
    )


@router.post(PUMP + "/baseline/readings")
def accept_readings(workspace: Open, sign: Sign, pump: ThePump, body: Commissioning) -> DecisionView:
    return baseline_choices.accept_readings(
        workspace, pump, body.readings, body.time(workspace), sign(body.by), body.note
    )


@router.post(PUMP + "/overhauls")
def record_overhaul(workspace: Open, sign: Sign, pump: ThePump, body: Overhaul) -> DecisionView:
    return baseline_choices.record_overhaul(workspace, pump, body.time(workspace), sign(body.by), body.note)


@router.post("/corrections")
def correct(workspace: Open, sign: Sign, body: Correction) -> DecisionView:
    sign.about(body.asset)
    if body.exclude == bool(body.model_fields_set & {"scale", "offset"}):
        raise InputError('Give either "exclude", or "scale" and/or "offset".')
    channel, span = (
        Channel(workspace.site.find(body.asset), body.signal),
        workspace.span(body.start, body.end),
    )
    scale = None if body.exclude else body.scale
    return decisions.correct(workspace, channel, span, scale, body.offset, sign(body.by), body.reason)


@router.post("/out-of-service")
def take_out_of_service(workspace: Open, sign: Sign, body: Outage) -> DecisionView:
    sign.about(body.asset)
    asset, span = workspace.site.find(body.asset), workspace.span(body.start, body.end)
    return decisions.take_out_of_service(workspace, asset, span, sign(body.by), body.reason)


@router.post("/in-service")
def return_to_service(workspace: Open, sign: Sign, body: Return) -> list[DecisionView]:
    sign.about(body.asset)
    return decisions.return_to_service(workspace, workspace.site.find(body.asset), sign(body.by))


@router.get("/decisions")
def list_decisions(workspace: Open, asset: AssetOrAll) -> list[DecisionView]:
    return decisions.list_decisions(workspace, asset)


@router.post("/decisions/{decision_id}/undo")
def undo_decision(workspace: Open, sign: Sign, decision_id: int) -> DecisionView:
    sign.may_undo(workspace, decision_id)
    return decisions.undo_decision(workspace, decision_id)
