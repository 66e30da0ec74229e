"""Text that is made far from its reader, such as why a device fails, and is translated when it is read."""

from collections.abc import Iterable
from typing import Any, Self

from .language import tr


class Phrase(str):
    """What `tr` gives, but it remembers how it came about. Its parameters may be phrases too.

    Whatever makes a new string of it, such as an f-string, makes plain text that stays as it is.
    """

    template: str
    params: dict[str, Any]

    def __new__(cls, template: str, /, **params: Any) -> Self:
        phrase = super().__new__(cls, tr(template, **params))
        phrase.template, phrase.params = template, params
        return phrase

    def __str__(self) -> str:
        """So that `str(error)` is still the phrase that was raised."""
        return self

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:
        return (self.template,), self.params


def retold(text: Any) -> Any:
    """A phrase, or one that was `stored`, for the present reader. Anything else stays as it is."""
    if isinstance(text, Phrase):
        template, params = text.template, text.params
    elif isinstance(text, dict):
        template, params = text["template"], text["params"]
    else:
        return text
    return tr(template, **{name: retold(value) for name, value in params.items()})


def stored(text: Any) -> Any:
    """Fit for JSON."""
    if isinstance(text, Phrase):
        params = {name: stored(value) for name, value in text.params.items()}
        return {"template": text.template, "params": params}
    return text if isinstance(text, int | float) else str(text)


def in_a_row(texts: Iterable[str], between: str = " ") -> str:
    """As `between.join(texts)`, but still fit to be retold."""
    blanks = {f"text_{place}": text for place, text in enumerate(texts)}
    template = "{between}".join(f"{{{name}}}" for name in blanks)
    return Phrase(template, between=between, **blanks)
