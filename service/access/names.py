"""The names of accounts and tokens."""

import re
import unicodedata

from ...model.errors import InputError
from ...model.language import tr

TURN = "/access"
"""What changes to accounts, tokens and attempts take turns on. No station has this name."""


def plain_name(typed: str) -> str:
    """Phones capitalise the first letter, and add a space."""
    return unicodedata.normalize("NFKC", typed).strip().casefold()


def valid_name(typed: str) -> str:
    """Without spaces or brackets, so that none can pass for a token on the record."""
    if not re.fullmatch(r"\w[\w.@+-]{0,63}", name := plain_name(typed)):
        raise InputError(
            tr("A name has 1 to 64 letters, digits or . _ - + @, and starts with a letter or a digit.")
        )
    return name
