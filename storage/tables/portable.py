"""Columns that hold the same, and sort the same, in SQLite and in PostgreSQL."""

import json
import re
from typing import Any

from pydantic_core import from_json
from sqlalchemy import Dialect, Text, TypeDecorator

_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


class PlainText(TypeDecorator[str]):
    """Sorted by code point, whatever the server's language. What cannot be stored becomes U+FFFD."""

    impl = Text().with_variant(Text(collation="C"), "postgresql")
    cache_ok = True

    def process_bind_param(self, value: str | None, dialect: Dialect) -> str | None:
        return _UNSTORABLE.sub("\ufffd", value) if isinstance(value, str) else value


class JsonText(TypeDecorator[Any]):
    """As text, since PostgreSQL's own JSON refuses NaN and infinity."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: Any, dialect: Dialect) -> str | None:
        return None if value is None else json.dumps(value)

    def process_result_value(self, value: str | None, dialect: Dialect) -> Any:
        try:
            return None if value is None else from_json(value)
        except ValueError:  # the faster parser refuses half a surrogate pair, as in a file's odd name
            return json.loads(value or "")
