"""Removing raw readings that are older than the site file keeps them."""

from collections.abc import Callable, Iterable

from .workspace import Workspace


def expire(
    workspace: Workspace,
    stations: Iterable[str],
    *,
    watching: bool = False,
    on_progress: Callable[[float], None] = lambda share: None,
) -> None:
    return None
