"""What the pages of a pump and of a station have in common."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

from ...model.assets import Asset
from ...service.alarms import AlarmView, alarm_view
from ...service.history.importing import PastImport, past_imports
from ...service.state import LiveState, last_known_state
from .trends import Window
from .visits import Visit

_MOST_ALARMS = 100


@dataclass
class AssetView(ABC):
    visit: Visit
    asset: Asset
    window: Window

    @property
    @abstractmethod
    def present(self) -> LiveState: ...

    def shown(self, asset: Asset, present: LiveState) -> tuple[LiveState, bool]:
        """The present or, once that is unknown, the last that was known; and whether it is that."""
        if _tells_anything(present):
            return present, False
        last = last_known_state(self.visit.workspace, asset)
        # A station's time stands for its pumps too, whose values are on its page.
        return (last, True) if last and (_tells_anything(last) or not asset.pump) else (present, False)

    @cached_property
    def alarms(self) -> list[AlarmView]:
        """The open ones, newest first. A pump's include those of its station."""
        own = [
            one
            for one in reversed(self.visit.open_alarms)
            if one.alarm.asset.contains(self.asset) or self.asset.contains(one.alarm.asset)
        ]
        return [alarm_view(self.visit.workspace, one) for one in own[:_MOST_ALARMS]]

    @property
    def imported(self) -> PastImport | None:
        """The import that has just led here."""
        if number := self.visit.request.query_params.get("imported"):
            return next((one for one in past_imports(self.visit.workspace) if str(one.id) == number), None)
        return None


def _tells_anything(state: LiveState) -> bool:
    return bool(state.signals) or state.running is not None
