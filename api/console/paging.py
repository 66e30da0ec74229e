"""Long lists: searched, and shown a page at a time."""

import unicodedata
from collections.abc import Callable, Sequence
from typing import Annotated, NamedTuple, TypeVar

from fastapi import Query

T = TypeVar("T")

PAGE = 25
PageNumber = Annotated[int, Query(ge=1, le=1_000_000)]
Search = Annotated[str, Query(max_length=200)]


class Paging(NamedTuple):
    number: int
    total: int

    @staticmethod
    def within(asked: int, total: int) -> "Paging":
        """A list that has shrunk meanwhile shows its last page."""
        return Paging(min(asked, Paging(asked, total).last), total)

    @staticmethod
    def fetch(asked: int, find: Callable[[slice], tuple[list[T], int]]) -> tuple[list[T], "Paging"]:
        """`find` gives those rows, and how many there are in all."""
        found, total = find(slice((asked - 1) * PAGE, asked * PAGE))
        paging = Paging.within(asked, total)
        return found if paging.number == asked else find(paging.rows)[0], paging

    @property
    def last(self) -> int:
        return max(1, -(-self.total // PAGE))

    @property
    def rows(self) -> slice:
        return slice((self.number - 1) * PAGE, min(self.number * PAGE, self.total))


def matching(rows: Sequence[T], search: str, text: Callable[[T], str]) -> list[T]:
    """Those that have every word, whatever its case and accents."""
    if not (words := _plain(search).split()):
        return list(rows)
    return [row for row in rows if all(map(_plain(text(row)).__contains__, words))]


def _plain(text: str) -> str:
    return "".join(
        one for one in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(one)
    )
