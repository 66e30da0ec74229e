"""What the pages of a pump and of a station have in common."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

from ...model.alarms import AlarmFilter
from ...model.assets import Asset
from ...service.alarms import AlarmView, search_alarms
from ...service.history.importing import PastImport, past_imports
from ...service.state import LiveState, last_known_state
from .trends import Window
from .visits import Visit


@dataclass
class AssetView(ABC):
    visit: Visit
    asset: Asset
    window: Window

    @property
    @abstractmethod
    def present(self) -> LiveState: ...

    @cached_property
    def shown(self) -> tuple[LiveState, bool]:
        """The present or, once that is unknown, the last that was known; and whether it is that."""
        if self.present.signals or self.present.running is not None:
            return self.present, False
        last = last_known_state(self.visit.workspace, self.asset)
        return last or self.present, last is not None

    @cached_property
    def alarms(self) -> list[AlarmView]:
        """A pump's include those of its station."""
        found, _ = search_alarms(
            self.visit.workspace, AlarmFilter(Asset(self.asset.station), active=True), slice(0, 100)
        )
        own = (self.asset.station, str(self.asset))
        return [one for one in found if not one.cleared_at and (one.asset in own or not self.asset.pump)]

    @property
    def imported(self) -> PastImport | None:
        """The import that has just led here."""
        if number := self.visit.request.query_params.get("imported"):
            return next((one for one in past_imports(self.visit.workspace) if str(one.id) == number), None)
        return None
