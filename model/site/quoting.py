"""Text that YAML takes for something else unless it is quoted. It may be a secret, so none is repeated."""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile

import yaml

QUOTE_IT = "If it is part of a value, such as a password, put the value in quotes."
CUT_AT_A_COMMA = (
    "a key without a value follows a password or token. Inside { }, a comma ends a value:"
    " put one that holds a comma in quotes."
)
CUT_AT_A_HASH = f'a "#" begins a comment. {QUOTE_IT} If it is a comment, put it on a line of its own.'

_SECRET_KEY = re.compile(r"(key_)?password|token|secret")
# What follows the colon is no port, so it is a password or the start of one.
_URL_WITH_PASSWORD = re.compile(r"://[^/\[]*:(?![0-9]+(/|$))")


def swallows_text(event: yaml.Event) -> str | None:
    """YAML takes `!abc` and `&abc` for marks on a value that is then empty."""
    if getattr(event, "tag", None):
        return 'a "!" begins a YAML tag, and tags are not read.'
    if isinstance(event, yaml.ScalarEvent) and event.anchor and not (event.value or event.style):
        return 'a "&" begins a YAML anchor, and no value follows it.'
    return None


def lost_to_a_comment(key: yaml.Node | None, value: yaml.Node, lines: Sequence[str]) -> bool:
    """As in `password: #abc`, `topic: #` and `name: Well #3`. An item of a list has no `key`.

    Any other comment is taken for one, however it is spaced.
    """
    if not isinstance(value, yaml.ScalarNode) or value.style:
        return False
    # Inside { }, an empty value's own place is that of whatever comes next.
    end = key.end_mark if key and not value.value else value.end_mark
    after = "".join(lines[end.line : end.line + 1])[end.column :]
    if value.value:
        return bool(key and key.value == "name" and re.match(r"\s+#[0-9]", after))
    is_text = not key or key.value in ("user", "topic", "name") or _SECRET_KEY.fullmatch(key.value)
    return bool(is_text and re.match(r"\s*:?\s+#(\S|\s*$)", after))


def hides_a_bracket(line: str) -> bool:
    """As in `{password: #abc}`, whose fault the parser finds only on a later line."""
    return bool(re.match(r"\s*[^#\s][^#]*\s#(\S.*)?[}\]]", line))


def rest_of_secrets(mapping: yaml.Node) -> Iterator[str]:
    """The keys that may be the rest of a password, as in `{password: ab,cd}`."""
    if not getattr(mapping, "flow_style", False):
        return
    pairs = [(key.value, value.value) for key, value in mapping.value if isinstance(key, yaml.ScalarNode)]
    for number, (key, value) in enumerate(pairs):
        if isinstance(value, str) and (_SECRET_KEY.search(key) or "://" in value):
            rest = [name for name, _ in takewhile(lambda pair: pair[1] == "", pairs[number + 1 :])]
            if _SECRET_KEY.search(key) or _URL_WITH_PASSWORD.search(value) or "@" in "".join(rest):
                yield from rest
