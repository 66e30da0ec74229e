"""The demo's control, with which a visitor breaks something and watches it be found."""

from typing import Protocol

from fastapi import APIRouter, Response

from ...model.assets import Asset
from ...model.errors import NotFoundError
from ...model.language import tr
from .links import page_of, see
from .visits import Text, Visit, Visiting

router = APIRouter(prefix="/demo")


class Demo(Protocol):
    """Only the simulated plant has one: nothing here can reach a real device."""

    @property
    def faults(self) -> dict[str, str]:
        """What can go wrong, with its name for the reader."""
        ...

    @property
    def injected(self) -> list[tuple[Asset, str]]:
        """Each fault that is not mended yet, by its name for the reader."""
        ...

    def inject(self, pump: Asset, fault: str) -> None: ...

    def mend(self) -> None: ...

    def skip(self) -> None:
        """A day."""


def _demo(visit: Visit) -> Demo:
    if demo := visit.request.app.state.demo:
        return demo
    raise NotFoundError(tr("Only the demo has this."))


@router.post("/inject")
def inject(visit: Visiting, pump: Text, fault: Text) -> Response:
    _demo(visit).inject(asset := visit.site.find_pump(pump), fault)
    return see(page_of(asset))


@router.post("/mend")
def mend(visit: Visiting) -> Response:
    _demo(visit).mend()
    return visit.back()


@router.post("/skip")
def skip(visit: Visiting) -> Response:
    _demo(visit).skip()
    return visit.back()
