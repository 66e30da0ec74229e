"""A well or a station that fills a tank: a timer starts it, and it stops when the tank has what it needs."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..model.assets import Asset
from ..model.readings import Floats, Times
from ..model.times import DAY, HOUR, Millis
from .chance import Chance
from .district import District
from .hydraulics import Balance, Header, StationState
from .pump import InstalledPump

CYCLE = 8 * HOUR


class System(NamedTuple):
    """A system curve that keeps its pumps near their best."""

    inlet: float
    static: float
    friction: float
    swing: float
    """How far the levels can move the static lift."""
    flow: float
    """Of one pump alone."""
    inlet_swing: float
    inlet_friction: float
    """The shares of the swing and of the friction that are on the suction side."""


class Cycles(NamedTuple):
    """Consecutive cycles."""

    starts: Times
    stops: Times
    counts: Times
    draws: Floats
    """What leaves the tank, in flows of one pump."""


class Filling:
    def __init__(
        self, station: Asset, header: Header, district: District, *, well: bool, start: Millis, chance: Chance
    ) -> None:
        self._station, self._header, self._district = station, header, district
        self._start, self._weather = start, chance.of("weather")
        pumps = header.pumps
        self.slowest = self._speeds = np.array([_speed(pump) for pump in pumps])
        bottoms, tops = np.array([_lifts(pump) for pump in pumps]).T
        # Pumps that cannot all be healthy at one lift take turns, each on a system of its own.
        alike = header.shares_its_levels and tops.min() - bottoms.max() >= 0.4 * (tops - bottoms).min()
        self._most = header.most_running if alike else 1
        if alike:
            systems = [_system(pumps, self._most, well)] * len(pumps)
        else:
            systems = [_system([pump], 1, well) for pump in pumps]
        self._systems = np.array(systems).T
        self._flows = np.array([_flows(pump).mean() for pump in pumps])
        self._frictions = np.array([system.friction for system in systems])
        self._last_plan: tuple[tuple[range, int], Cycles] | None = None

    def operate(self, times: Times) -> StationState:
        plan = self._plan(times[0], times[-1])
        cycle = (times - plan.starts[0]) // CYCLE
        stored = self._stored(plan, times) * plan.draws[cycle] / (0.3 * self._most)
        counts = np.where(times < plan.stops[cycle], plan.counts[cycle], 0)
        duty, inlet, main_loss = self._solve(times, counts, np.minimum(stored, 1))
        load = 0.4 + 0.6 * self._district.activity(times)
        return StationState(duty, inlet, main_loss, *self._district.pressures(load, np.zeros(len(times))))

    def switches(self, first: Millis, last: Millis) -> Times:
        plan = self._plan(first, last)
        return np.concatenate([plan.starts, plan.stops])

    def _plan(self, first: Millis, last: Millis) -> Cycles:
        """The cycles that hold these times. Live readings ask for the same one over and over."""
        starts = range(first - (first - self._start) % CYCLE, last + 1, CYCLE)
        question = (starts, self._header.troubles.changes)
        if self._last_plan is None or self._last_plan[0] != question:
            self._last_plan = (question, self._make_plan(np.array(starts)))
        return self._last_plan[1]

    def _make_plan(self, starts: Times) -> Cycles:
        """Each cycle pumps what is drawn during it, so a weak pump runs for longer."""
        hours = starts[:, None] + np.arange(HOUR // 2, CYCLE, HOUR)
        activity = self._district.activity(hours.ravel()).reshape(hours.shape).mean(axis=1)
        size = self._header.troubles.size
        change = 1 + size("demand", self._station, starts) + size("leak", self._station, starts)
        busiest = max(0.9, 0.65 * self._most)
        draws = (0.5 + (busiest - 0.5) * activity) * np.maximum(change, 0.02)
        counts = np.clip(np.ceil(draws / 0.9), 1, self._most).astype(np.int64)
        duty, _, _ = self._solve(starts, counts, np.full(len(starts), 0.4))
        needed = draws * self._system(duty.running.argmax(axis=0)).flow
        share = needed / np.maximum(duty.total, needed)
        return Cycles(starts, starts + np.ceil(share * CYCLE).astype(np.int64), counts, draws)

    def _stored(self, plan: Cycles, times: Times) -> Floats:
        """The water above the tank's low mark, as a share of what the cycle draws."""
        troubles = self._header.troubles
        edges = np.concatenate([plan.starts, plan.stops, troubles.edges(), plan.starts + CYCLE])
        edges = np.unique(np.clip(edges, plan.starts[0], plan.starts[-1] + CYCLE))
        begins = edges[:-1]
        cycle = (begins - plan.starts[0]) // CYCLE
        called = self._places(begins) < plan.counts[cycle]
        primed = np.array([~troubles.present("no_flow", pump.asset, begins) for pump in self._header.pumps])
        filling = (called & primed).any(axis=0) & (begins < plan.stops[cycle])
        pumped = np.concatenate([[0], np.cumsum(filling * np.diff(edges))])
        cycle, since = np.divmod(times - plan.starts[0], CYCLE)
        so_far = np.interp(times, edges, pumped) - np.interp(times - since, edges, pumped)
        return np.maximum(so_far / (plan.stops - plan.starts)[cycle] - since / CYCLE, 0)

    def _solve(self, times: Times, counts: Times, fullness: Floats) -> tuple[Balance, Floats, Floats]:
        places = self._places(times)
        system = self._system(places.argmin(axis=0))
        # The source also rises and falls by itself, slowly.
        own_motion = 0.15 * (1 + self._weather.wander(times, DAY)) * (system.inlet_swing > 0)
        drawdown = system.swing * (system.inlet_swing * 0.7 * fullness + own_motion)
        drawdown += self._header.troubles.size("falling_level", self._station, times)
        tank = system.swing * (1 - system.inlet_swing) * 0.7 * fullness
        duty = self._header.balance(
            self._header.conditions(times, self._flows, self._speeds, self._frictions),
            places < counts,
            np.repeat(self._speeds[:, None], len(times), axis=1),
            static=system.static + drawdown + tank,
            friction=np.asarray(system.friction),
            guess=self._flows[:, None],
        )
        loss = system.friction * np.maximum(duty.total, 0) ** 2
        return (
            duty,
            system.inlet - drawdown - system.inlet_friction * loss,
            (1 - system.inlet_friction) * loss,
        )

    def _places(self, times: Times) -> Times:
        turn, count = (times - self._start) // CYCLE, len(self._header.pumps)
        if count % (DAY // CYCLE) == 0:  # or each pump would always get the same hours of the day
            turn += turn // count
        return self._header.line_up(times, turn)

    def _system(self, lead: Times) -> System:
        """The system of the lead pump at each instant, with an array in every field."""
        return System(*self._systems[:, lead])


def _speed(pump: InstalledPump) -> float:
    if not pump.drivetrain.has_drive:
        return 1
    lift = pump.pipework.fixed_lift
    return 0.95 if lift is None else pump.speed_at(0.35 * pump.least_flow + 0.65 * pump.most_flow, lift)


def _flows(pump: InstalledPump) -> Floats:
    """The least and the most that the pump is meant to deliver."""
    return _speed(pump) * (pump.least_flow + (pump.most_flow - pump.least_flow) * np.array([0.35, 0.9]))


def _lifts(pump: InstalledPump) -> Floats:
    return pump.lift(_flows(pump)[::-1], _speed(pump))


def _system(pumps: Sequence[InstalledPump], most: int, well: bool) -> System:
    """One pump alone at the lowest level, and `most` together at the highest, both stay in range."""
    pipework = pumps[0].pipework
    lows, highs = np.array([_flows(pump) for pump in pumps]).T
    bottoms, tops = np.array([_lifts(pump) for pump in pumps]).T
    bottom, top, flow = bottoms.max(), tops.min(), float((lows + highs).mean() / 2)
    if pipework.inlet is not None and pipework.fixed_lift is not None:
        return System(pipework.inlet, pipework.fixed_lift, 0, 0, flow, 0, 0)
    alone, together = highs.min() ** 2, np.sort(lows)[-most:].sum() ** 2
    drawn_down = well and pipework.inlet is None
    friction = 0.25 * max(bottom + min(pipework.inlet or 0, 0), 0) / alone
    if together > alone:
        friction = min(friction, 0.65 * (top - bottom) / (together - alone))
    inlet_friction = 0.5 if drawn_down else 0
    if pipework.by_levels:
        friction, inlet_friction = friction * inlet_friction, 1
    swing = min(0.3 * (top - bottom), 4)
    static = (bottom - friction * alone + top - swing - friction * together) / 2
    if pipework.inlet is not None:
        inlet, inlet_swing = pipework.inlet, 0
    elif pipework.outlet is not None:
        inlet, inlet_swing = pipework.outlet - static, 1
    else:
        inlet, inlet_swing = (-0.45 * abs(static), 0.5) if well else (swing + 1, 0.2)
    return System(inlet, static, friction, swing, flow, inlet_swing, inlet_friction)
