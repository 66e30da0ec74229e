"""A tool's page: its form, and the answer to it."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any

from ....model.assets import Asset
from ....model.errors import InputError
from ..visits import Visit
from .sheets import Group, Sheet


class ToolView(ABC):
    """The form is what was typed; or else an example, or what is known of a monitored pump."""

    def __init__(self, visit: Visit) -> None:
        self.visit, asked = visit, visit.request.query_params
        self.pump: Asset | None = self.visit.site.find_pump(asked["pump"]) if asked.get("pump") else None
        self.notes: list[str] = []
        self.sheet = Sheet(self.groups(), asked)
        try:
            if self.pump and self.sheet.is_empty:
                self.sheet.fill(self.from_pump(self.pump))
            elif "example" in asked:
                self.sheet.fill(self.example())
        except InputError as error:
            self.sheet.problems[""] = str(error)

    @abstractmethod
    def groups(self) -> list[Group]: ...

    @abstractmethod
    def example(self) -> dict[str, Any]: ...

    @abstractmethod
    def from_pump(self, pump: Asset) -> dict[str, Any]: ...

    @abstractmethod
    def work_out(self, given: dict[str, Any]) -> Any: ...

    @cached_property
    def result(self) -> Any:
        return None if self.sheet.is_empty else self.sheet.answer(self.work_out)
