"""Alarms: those that call for attention, their history and rates, and what can be done about one."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Form, Response

from ...model.alarms import AlarmFilter
from ...model.site.rules import Priority
from ...model.times import DAY, Span, parse_duration
from ...service import alarms
from ...service.alarm_load import AlarmLoad, alarm_load
from ...service.alarms import AlarmView, search_alarms
from ...service.history.alarm_export import export_alarms
from ...service.text_files import texts
from ..dependencies import AssetOrAll, Range
from .paging import PageNumber, Paging, Search
from .visits import Text, Visit, Visiting

router = APIRouter(prefix="/alarms")

_RATED_OVER = 30 * DAY
_MEDIA = {"csv": "text/csv", "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"}


async def _wanted(
    asset: AssetOrAll,
    span: Range,
    show: Literal["active", "all"] = "active",
    priority: Priority | Literal[""] = "",
    rule: Search = "",
) -> AlarmFilter:
    return AlarmFilter(asset, span, show == "active", priority or None, rule or None)


Wanted = Annotated[AlarmFilter, Depends(_wanted)]


@dataclass
class AlarmsView:
    visit: Visit
    wanted: AlarmFilter
    page: int

    @property
    def rules(self) -> list[str]:
        return list(texts("rules"))

    @cached_property
    def listed(self) -> tuple[list[AlarmView], Paging]:
        return Paging.fetch(self.page, lambda rows: search_alarms(self.visit.workspace, self.wanted, rows))

    @cached_property
    def load(self) -> AlarmLoad:
        end = min(self.wanted.span.end, self.visit.now + 1)
        return alarm_load(
            self.visit.workspace, self.wanted.within, self.wanted.span.closed_by(Span(end - _RATED_OVER, end))
        )


@router.get("")
def alarms_page(visit: Visiting, wanted: Wanted, page: PageNumber = 1) -> Response:
    return visit.page("alarms", AlarmsView(visit, wanted, page))


@router.get("/export.{kind}")
def export(visit: Visiting, wanted: Wanted, kind: Literal["csv", "xlsx"]) -> Response:
    with TemporaryDirectory(prefix="pumpwatch-") as folder:
        export_alarms(visit.workspace, wanted, path := Path(folder) / f"alarms.{kind}")
        headers = {"Content-Disposition": f'attachment; filename="{path.name}"'}
        return Response(path.read_bytes(), media_type=_MEDIA[kind], headers=headers)


@router.post("/acknowledge")
def acknowledge(visit: Visiting, alarm: Annotated[list[int], Form()], comment: Text = "") -> Response:
    """Those that were on the page, and none that was raised while the operator read it."""
    visit.sign.about(", ".join(map(str, alarm)))
    for number in alarm:
        alarms.acknowledge(visit.workspace, number, visit.who, comment or None)
    return visit.back()


@router.get("/{alarm_id}")
def alarm_page(visit: Visiting, alarm_id: int) -> Response:
    return visit.page("alarm", alarms.alarm_detail(visit.workspace, alarm_id))


@router.post("/{alarm_id}/shelve")
def shelve(visit: Visiting, alarm_id: int, length: Text, reason: Text = "") -> Response:
    alarms.shelve(visit.workspace, alarm_id, visit.who, parse_duration(length), reason)
    return visit.back()


@router.post("/{alarm_id}/unshelve")
def unshelve(visit: Visiting, alarm_id: int) -> Response:
    alarms.unshelve(visit.workspace, alarm_id, visit.who)
    return visit.back()


@router.post("/{alarm_id}/comment")
def comment(visit: Visiting, alarm_id: int, text: Text = "") -> Response:
    alarms.comment(visit.workspace, alarm_id, visit.who, text)
    return visit.back()
