"""Pressure schemes that people have saved by name: a period before, and each step of adjustment after it."""

from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise

from pydantic import BaseModel
from sqlalchemy import Connection

from ...model.assets import Asset
from ...model.decisions import Decision
from ...model.errors import InputError, NotFoundError, suggestion
from ...model.language import tr
from ...model.times import ALL_TIME, DAY, Span, to_datetime
from ...storage import decisions
from ..alarms import required_text
from ..records import stored_extent
from ..reports import Ranged
from ..workspace import Workspace
from .verifying import Costs, Verification, verify
from .zone_periods import site_costs

MOST_STEPS = 50
# The longer a step goes on, the less the period before says about it.
OPEN_STEP = 28 * DAY


class Scheme(BaseModel):
    name: str
    station: str
    before: Ranged
    steps: list[Ranged]
    """One without an end lasts until the next, and four weeks at most."""
    investment: float | None
    note: str
    by: str
    saved_at: datetime


class VerifiedScheme(Scheme):
    verifications: list[Verification]
    """One for each step, each against the period before the first."""


def save_scheme(
    workspace: Workspace,
    station: Asset,
    name: str,
    before: Span,
    steps: Sequence[Span],
    by: str,
    investment: float | None = None,
    note: str = "",
) -> Scheme:
    """A step may lie in the future, and end at the end of `ALL_TIME` to be open."""
    if not name or name != name.strip() or "/" in name or not name.isprintable() or len(name) > 100:
        raise InputError(
            tr('A scheme\'s name has 1 to 100 printable characters, without "/" or spaces at its ends.')
        )
    site_costs(workspace.site.stations[station.station].zone, Costs(investment=investment))
    decision = Decision(
        asset=station,
        kind="scheme",
        span=before,
        details={"name": name, "steps": _in_order(before, steps), "investment": investment},
        note=note and required_text(note, "note"),
        by=required_text(by, "name"),
        made_at=workspace.clock(),
    )
    with workspace.database.writing() as connection:
        if name in _saved(connection, station):
            raise InputError(
                tr(
                    '{station} has a scheme "{name}" already. Add a step to it, or remove it first.',
                    station=station,
                    name=name,
                )
            )
        decisions.add(connection, decision)
    return _view(decision)


def add_step(workspace: Workspace, station: Asset, name: str, step: Span) -> Scheme:
    with workspace.database.writing() as connection:
        decision = _existing(connection, station, name)
        decision.details["steps"] = _in_order(decision.span, [*_steps(decision), step])
        decisions.change(connection, decision.id, details=decision.details)
    return _view(decision)


def remove_scheme(workspace: Workspace, station: Asset, name: str) -> Scheme:
    with workspace.database.writing() as connection:
        decision = _existing(connection, station, name)
        decisions.change(connection, decision.id, revoked_at=workspace.clock())
    return _view(decision)


def list_schemes(workspace: Workspace, station: Asset | None = None) -> list[Scheme]:
    with workspace.database.reading() as connection:
        found = decisions.find(connection, station.station if station else None, ["scheme"])
    return [_view(one) for one in found if one.asset.station in workspace.site.stations]


def verify_scheme(workspace: Workspace, station: Asset, name: str, costs: Costs) -> VerifiedScheme:
    with workspace.database.reading() as connection:
        decision = _existing(connection, station, name)
    if costs.investment is None:
        costs = costs._replace(investment=decision.details["investment"])
    steps, extent = _steps(decision), stored_extent(workspace, station)
    verifications = []
    for step, following in zip(steps, [*steps[1:], None], strict=True):
        if step.end == ALL_TIME.end:
            ends = [step.start + OPEN_STEP, max(extent.end if extent else 0, step.start)]
            step = Span(step.start, min([*ends, following.start] if following else ends))
        verifications.append(verify(workspace, station, decision.span, step, costs))
    return VerifiedScheme(**dict(_view(decision)), verifications=verifications)


def verify_schemes(workspace: Workspace, station: Asset) -> list[VerifiedScheme]:
    """All that the station has, oldest first."""
    return [verify_scheme(workspace, station, one.name, Costs()) for one in list_schemes(workspace, station)]


def _in_order(before: Span, steps: Sequence[Span]) -> list[Span]:
    if not 1 <= len(steps) <= MOST_STEPS:
        raise InputError(tr("A scheme has 1 to {most_steps} steps.", most_steps=MOST_STEPS))
    ordered = sorted(steps)
    for number, (earlier, later) in enumerate(pairwise([before, *ordered]), 1):
        if later.start < (earlier.end if earlier.end < ALL_TIME.end else earlier.start + 1):
            raise InputError(
                tr("Step {number} starts before step {other} has ended.", number=number, other=number - 1)
                if number > 1
                else tr("Step 1 starts before the period before has ended.")
            )
    return ordered


def _saved(connection: Connection, station: Asset) -> dict[str, Decision]:
    return {one.details["name"]: one for one in decisions.find(connection, station.station, ["scheme"])}


def _existing(connection: Connection, station: Asset, name: str) -> Decision:
    if name not in (saved := _saved(connection, station)):
        raise NotFoundError(
            tr(
                '{station} has no scheme "{name}".{hint}',
                station=station,
                name=name,
                hint=suggestion(name, saved),
            )
        )
    return saved[name]


def _steps(decision: Decision) -> list[Span]:
    return [Span(*step) for step in decision.details["steps"]]


def _view(decision: Decision) -> Scheme:
    def ranged(span: Span) -> Ranged:
        return Ranged(
            start=to_datetime(span.start), end=to_datetime(span.end) if span.end < ALL_TIME.end else None
        )

    return Scheme(
        name=decision.details["name"],
        station=decision.asset.station,
        before=ranged(decision.span),
        steps=[ranged(step) for step in _steps(decision)],
        investment=decision.details["investment"],
        note=decision.note,
        by=decision.by,
        saved_at=to_datetime(decision.made_at),
    )
