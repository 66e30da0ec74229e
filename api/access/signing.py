"""Who a change is put down to, and what it was about."""

from typing import Annotated

from fastapi import Depends, Request

from ...model.access import Caller
from ...service.decisions import list_decisions
from ...service.workspace import Workspace
from .gate import must_be


class Signer:
    def __init__(self, request: Request) -> None:
        self._state = request.state

    @property
    def caller(self) -> Caller | None:
        return getattr(self._state, "caller", None)

    def __call__(self, claimed: str | None) -> str:
        """The name for the record."""
        assert self.caller
        self._state.signature = self.caller.signature(claimed)
        return self._state.signature

    def about(self, target: object) -> None:
        """Where the route's path does not say."""
        self._state.target = str(target)

    def changes_nothing(self) -> None:
        self._state.target = None

    def may_undo(self, workspace: Workspace, decision: int) -> None:
        """A correction changes what the readings say, which only an admin may."""
        if any(one.id == decision and one.kind == "correction" for one in list_decisions(workspace)):
            must_be(self.caller, "admin")


Sign = Annotated[Signer, Depends()]
