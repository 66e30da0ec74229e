"""Devices: their health, why they fail, and what they last said."""

from dataclasses import dataclass
from functools import cached_property

from fastapi import APIRouter, Response

from ...service.device_status import DeviceStatus, device_statuses
from ...service.last_values import LastValue, last_values
from .paging import PageNumber, Paging, Search, matching
from .visits import Visit, Visiting

router = APIRouter()


@dataclass
class DevicesView:
    visit: Visit
    search: str
    page: int

    @cached_property
    def found(self) -> list[DeviceStatus]:
        """Those that fail come first, and those of which nothing is known last."""
        devices = matching(
            device_statuses(self.visit.monitor), self.search, lambda one: f"{one.name} {one.link}"
        )
        return sorted(devices, key=lambda one: (not one.worker, one.up, not one.error))

    @property
    def paging(self) -> Paging:
        return Paging.within(self.page, len(self.found))

    @cached_property
    def values(self) -> dict[str, list[LastValue]]:
        return last_values(self.visit.workspace, {one.name for one in self.found[self.paging.rows]})


@router.get("/devices")
def devices_page(visit: Visiting, q: Search = "", page: PageNumber = 1) -> Response:
    return visit.page("devices", DevicesView(visit, q, page))
