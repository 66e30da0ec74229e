"""Whether 03/04/2024 is in March or in April."""

import re
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...model.errors import InputError
from ...model.language import tr, translatable
from ...model.readings import Times
from ...model.times import DAY, HOUR
from .cells import fold
from .controls import DATE_ORDER
from .options import DateOrder
from .stamps import ABSENT, Stamps, day_numbers, in_order

ORDER_NAMES: dict[DateOrder, str] = {
    "dmy": translatable("day first"),
    "mdy": translatable("month first"),
    "ymd": translatable("year first"),
}
_STATED: dict[DateOrder, str] = {
    "dmy": r"\b(dd?|tt)\W?mm?\W?[yaj]{2}",
    "mdy": r"\bmm?\W?dd?\W?[ya]{2}",
    "ymd": r"\b[yaj]{2,4}\W?mm\W?(dd|tt)",
}
_LONGEST_NIGHT_GAP = 6 * HOUR


class Verdict(NamedTuple):
    order: DateOrder
    reason: str


def find_date_order(parts: Iterable[Stamps], heading: str, where: str, example: str) -> Verdict:
    """Reads on through the file's dates until only one order fits them."""
    seen = _Dates()
    for stamps in parts:
        seen.add(stamps)
        if not seen.clocks:
            continue
        orders = seen.likely_orders()
        if len(orders) == 1 and (len(seen.clocks) > 1 or not seen.short_years):
            return Verdict(orders[0], "")
        for order in orders:
            if re.search(_STATED[order], fold(heading)):
                return Verdict(order, tr(", as the heading says"))
    orders = seen.likely_orders() if seen.clocks else []
    if all(np.array_equal(seen.days(order), seen.days(orders[0])) for order in orders):
        return Verdict(orders[0] if orders else "dmy", "")
    unbroken: list[DateOrder] = [order for order in orders if seen.is_unbroken(order)]
    if len(unbroken) == 1:
        return Verdict(unbroken[0], tr(", since only that gives a continuous record"))
    raise InputError(
        tr(
            '{where}: the file does not show which part of "{example}" is the day. Give {choices}.',
            where=where,
            example=example,
            choices=DATE_ORDER.named(*orders),
        )
    )


class _Dates:
    """The distinct dates of a file, as written."""

    def __init__(self) -> None:
        self.clocks: dict[tuple[int, ...], tuple[int, int]] = {}
        """The earliest and latest time of day on each."""
        self._styles: set[str] = set()

    def add(self, stamps: Stamps) -> None:
        self._styles |= stamps.styles
        fields, clock = stamps.fields[:, stamps.unordered], np.maximum(stamps.clock[stamps.unordered], 0)
        _, first, which = np.unique(
            np.array([10**6, 10**4, 1]) @ fields, return_index=True, return_inverse=True
        )
        earliest, latest = np.full(len(first), DAY), np.zeros(len(first), np.int64)
        np.minimum.at(earliest, which, clock)
        np.maximum.at(latest, which, clock)
        for date, start, end in zip(map(tuple, fields[:, first].T.tolist()), earliest, latest, strict=True):
            known = self.clocks.get(date, (start, end))
            self.clocks[date] = (int(min(start, known[0])), int(max(end, known[1])))

    @property
    def short_years(self) -> bool:
        return all(len(style) == 3 for style in self._styles)

    def days(self, order: DateOrder) -> Times:
        return day_numbers(in_order(np.array(list(self.clocks)).T, order))

    def likely_orders(self) -> list[DateOrder]:
        """Of the orders that make the most dates exist, those that someone would write this way."""
        separators = {style[0] for style in self._styles}
        possible: list[DateOrder] = ["dmy", "mdy", "ymd"] if self.short_years else ["dmy", "mdy"]
        misfits = {order: np.count_nonzero(self.days(order) == ABSENT) for order in possible}
        orders: list[DateOrder] = [order for order in possible if misfits[order] == min(misfits.values())]
        if separators == {"."} and "dmy" in orders and "mdy" in orders:
            orders.remove("mdy")
        # A short year seldom comes first except with dashes, or where that draws the dates closer together.
        if "ymd" in orders[1:] and "-" not in separators and self._span("ymd") >= self._span(orders[0]):
            orders.remove("ymd")
        return orders

    def is_unbroken(self, order: DateOrder) -> bool:
        """Each day runs on into the next. One row a day proves nothing: it may be one row a month."""
        record = sorted(zip(self.days(order).tolist(), self.clocks.values(), strict=True))
        return len(record) > 1 and all(
            (next_day - day) * DAY + start - end <= _LONGEST_NIGHT_GAP
            for (day, (_, end)), (next_day, (start, _)) in pairwise(record)
        )

    def _span(self, order: DateOrder) -> int:
        days = self.days(order)
        return int(np.ptp(days[days != ABSENT])) if np.any(days != ABSENT) else 0
