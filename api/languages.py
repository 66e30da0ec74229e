"""The language that a request asks for."""

import re
from typing import get_args

from fastapi import Request

from ..model.readers import Language, Reader

_CHOICE = re.compile(r"(?:^|,)\s*([a-z]+)[\w-]*(?:\s*;\s*q=([01](?:\.\d+)?))?")


def reader_of(request: Request) -> Reader:
    """The API's is the same for every program."""
    if request.url.path.startswith("/api/"):
        return Reader()
    return request.app.state.monitor.workspace.site.display.reader(_language(request))


def _language(request: Request) -> Language | None:
    """The one that was chosen, or else the browser's first choice among ours."""
    ours: dict[str, Language] = {language[:2]: language for language in get_args(Language)}
    asked = _CHOICE.findall(request.headers.get("accept-language", "").lower())
    weights = {name: float(weight or 1) for name, weight in reversed(asked)}
    ranked = sorted((name for name, _ in asked if weights[name]), key=lambda name: -weights[name])
    wanted = (request.cookies.get("language", "")[:2], *ranked)
    return next((ours[name] for name in wanted if name in ours), None)
