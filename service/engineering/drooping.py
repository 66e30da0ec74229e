"""A pump with a drooping curve can hold a head that it cannot start against."""

from collections.abc import Iterator
from contextlib import suppress
from math import inf

from ...analytics.engineering.out_of_range import OutOfRangeError
from ...analytics.engineering.pump_group import PumpGroup
from ...analytics.engineering.system_curve import system_loss
from ...model.engineering.installation import System
from ...model.language import tr
from .pump_points import GroupPoint


def starting_problems(
    group: PumpGroup, point: GroupPoint, system: System, static_head: float
) -> Iterator[str]:
    if group.in_series:
        if sum(pump.count * (pump.shut_off_head or inf) for pump in group.pumps) < static_head:
            yield tr(
                "The pumps' heads at shut-off add up to less than the static head, so no flow would start."
            )
        return
    for index, (pump, own) in enumerate(zip(group.pumps, point.pumps, strict=True)):
        if own.check_valve_shut or (shut_off := pump.shut_off_head or inf) >= point.head_m:
            continue
        if shut_off < (held := _head_held(group.without_one(index), system, static_head)):
            yield tr(
                "{pump} has {shut_off:,.1f pressure} at shut-off, so once stopped it cannot open its check "
                "valve against the {held:,.1f pressure} that it would then meet.",
                pump=pump.name,
                shut_off=shut_off,
                held=held,
            )


def _head_held(others: PumpGroup, system: System, static_head: float) -> float:
    """It is the static head at least."""
    with suppress(OutOfRangeError):
        if others.pumps:
            return others.meet(lambda flow: static_head + system_loss(system, flow)).head
    return static_head
