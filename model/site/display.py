"""How a site's pages, reports and notifications are written."""

from typing import Annotated, get_args

from ..readers import FlowUnit, Language, PressureUnit, Reader
from .fields import Section, one_of

LanguageName = Annotated[Language, one_of(get_args(Language))]


class Display(Section):
    language: LanguageName = "en"
    """Of notifications and saved reports, and of the console for a browser that asks for neither language."""
    flow: Annotated[FlowUnit, one_of(get_args(FlowUnit))] = "m3/h"
    pressure: Annotated[PressureUnit, one_of(get_args(PressureUnit))] = "m"
    """Also of head. Levels and lengths stay in metres."""

    def reader(self, language: Language | None = None) -> Reader:
        return Reader(language or self.language, self.flow, self.pressure)
