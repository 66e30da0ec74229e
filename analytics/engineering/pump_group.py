"""Pumps in parallel or in series, and where they meet what is asked of them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple, Self, TypeAlias

import numpy as np
from scipy.optimize import brentq

from ...model.engineering.catalogue import SLOWEST
from ...model.language import tr
from ...model.readings import Floats, Values
from .out_of_range import OutOfRangeError, past_the_end, short_of, undecided
from .running_pump import RunningPump

# The head that is asked for at each flow.
Demand: TypeAlias = Callable[[Values], Values]

# As a share: what rounding may put a duty beyond a curve's end.
_HAIR = 1e-6


class Meeting(NamedTuple):
    flow: float
    head: float
    flows: list[float]
    """Of one pump of each kind. Zero where its check valve stays shut."""


@dataclass(frozen=True)
class PumpGroup:
    pumps: tuple[RunningPump, ...]
    in_series: bool = False

    def combined_curve(self) -> tuple[Floats, Floats]:
        """Flows, rising, and their heads. A head is NaN where some pump would be off its points."""
        if self._by_head:
            heads = np.linspace(max(pump.heads.max() for pump in self.pumps), self._least_head, 120)
            flows = np.array([self._flows_against(head) for head in heads])
            doubtful = [
                any(map(_is_off, self.pumps, row, [head] * len(row)))
                for row, head in zip(flows, heads, strict=True)
            ]
            return flows @ self._counts, np.where(doubtful, np.nan, heads)
        flows = np.linspace(*self._flow_span(), 120)
        return flows, self._head_at(flows)

    def meet(self, demand: Demand) -> Meeting:
        """Of two crossings, the stable one: that at the higher flow."""
        if self._by_head:
            return self._balance(lambda flow, head: head - demand(flow))
        flows = np.linspace(*self._flow_span(), 1000)
        heads = self._head_at(flows)
        spare = heads - demand(flows)
        if abs(spare[-1]) <= _HAIR * heads[-1]:
            return self._at(flows[-1])
        if spare[-1] > 0:
            raise past_the_end(flows[-1], heads[-1])
        if not (spare > 0).any():
            if flows[0] and spare[0] >= -_HAIR * heads[0]:
                return self._at(flows[0])
            raise short_of(flows[0], heads.max(), float(demand(flows[0])))
        last = np.flatnonzero(spare > 0)[-1]
        low, high = flows[last : last + 2].tolist()
        return self._at(_root(lambda flow: self._head_at(flow) - demand(flow), low, high))

    def throttled_to(self, wanted: float) -> Meeting:
        if self._by_head:
            return self._balance(lambda flow, _: wanted - flow)
        low, high = self._flow_span()
        if not low * (1 - _HAIR) <= wanted <= high * (1 + _HAIR):
            raise OutOfRangeError(
                tr(
                    "{flow:,.1f flow} is outside the curve, which goes from {low:,.1f flow} to "
                    "{high:,.1f flow}.",
                    flow=wanted,
                    low=low,
                    high=high,
                )
            )
        return self._at(wanted)

    def like_point(self, flow: float, head: float) -> Meeting:
        """The point of the curve that a change of speed or diameter would carry to this duty."""
        try:
            return self.meet(lambda other: head * np.square(other / flow))
        except OutOfRangeError:
            raise OutOfRangeError(
                tr(
                    "At no speed or trim does the known part of the curve pass through {flow:,.1f flow} at "
                    "{head:,.1f pressure}.",
                    flow=flow,
                    head=head,
                )
            ) from None

    def driven_to(self, flow: float, head: float) -> tuple[Self, Meeting]:
        """With every pump's speed changed in the same proportion."""
        like = self.like_point(flow, head)
        factor = flow / like.flow
        for pump in self.pumps:
            if not SLOWEST <= (speed := pump.speed * factor) <= max(pump.max_speed, pump.speed) * (1 + _HAIR):
                raise OutOfRangeError(
                    tr(
                        "{pump} would have to run at {speed:.1%} of its speed, outside {low:.0%} to "
                        "{high:.0%}.",
                        pump=pump.name,
                        speed=speed,
                        low=SLOWEST,
                        high=max(pump.max_speed, pump.speed),
                    )
                )
        driven = replace(self, pumps=tuple(pump.driven_at(pump.speed * factor) for pump in self.pumps))
        return driven, Meeting(flow, head, [each * factor for each in like.flows])

    def without_one(self, index: int) -> Self:
        fewer = (replace(pump, count=pump.count - (at == index)) for at, pump in enumerate(self.pumps))
        return replace(self, pumps=tuple(pump for pump in fewer if pump.count))

    @property
    def _by_head(self) -> bool:
        """Different pumps in parallel have only their head in common."""
        return len(self.pumps) > 1 and not self.in_series

    @property
    def _counts(self) -> list[int]:
        return [pump.count for pump in self.pumps]

    @property
    def _abreast(self) -> int:
        return 1 if self.in_series else self.pumps[0].count

    @property
    def _least_head(self) -> float:
        return max(pump.heads[-1] for pump in self.pumps)

    def _flow_span(self) -> tuple[float, float]:
        low, high = max(pump.flows[0] for pump in self.pumps), min(pump.flows[-1] for pump in self.pumps)
        if low >= high:
            raise OutOfRangeError(tr("Pumps in series carry one flow, and these curves have none in common."))
        return low * self._abreast, high * self._abreast

    def _head_at(self, flow: Values) -> Floats:
        heads = [pump.head(flow / self._abreast) for pump in self.pumps]
        return np.dot(self._counts, heads) if self.in_series else heads[0]

    def _at(self, flow: float) -> Meeting:
        return Meeting(
            float(flow), float(self._head_at(flow)), [float(flow) / self._abreast] * len(self.pumps)
        )

    def _flows_against(self, head: float) -> Floats:
        return np.array([pump.flow_against(head) for pump in self.pumps])

    def _balance(self, spare: Callable[[Values, float], Values]) -> Meeting:
        """`spare` takes the total flow and the head, and rises with head."""

        def total(head: float) -> float:
            return float(self._flows_against(head) @ self._counts)

        low, high = self._least_head, max(pump.heads.max() for pump in self.pumps) * (1 + _HAIR)
        if spare(total(low), low) > 0:
            raise past_the_end(total(low), low)
        if (short := float(spare(0, high))) <= 0:
            raise short_of(0, high, high - short)
        head = _root(lambda head: spare(total(head), head), low, high)
        # Where a curve is flat or ends, its flow jumps at this head, and the balance lies within the jump.
        more, less = (self._flows_against(max(low, head * (1 + side * _HAIR))) for side in (-1, 1))
        shares = np.linspace(0, 1, 200)
        spares = spare((more + np.outer(shares, less - more)) @ self._counts, head)
        flows = more + (less - more) * float(np.interp(0, spares, shares))
        for pump, flow in zip(self.pumps, flows, strict=True):
            if _is_off(pump, flow, head):
                raise undecided(pump, head)
        return Meeting(float(flows @ self._counts), head, flows.tolist())


def _root(function: Callable[[float], Values], low: float, high: float) -> float:
    return float(np.asarray(brentq(function, low, high, xtol=1e-10 * high)))


def _is_off(pump: RunningPump, flow: float, head: float) -> bool:
    if flow == 0:
        return head < pump.head_limit * (1 - 2 * _HAIR)
    return bool(flow < pump.flows[0] * (1 - _HAIR) or abs(pump.head(flow) - head) > 1e-3 * pump.heads.max())
