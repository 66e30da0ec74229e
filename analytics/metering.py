"""Power, flow, speed and running, each from the best source that an asset has."""

from typing import NamedTuple

import numpy as np

from ..model.assets import Asset
from ..model.readings import Flags, Floats
from ..model.signals import COUNTERS
from ..model.times import MINUTE
from .electrical import drive_input_power, reactive_power, three_phase_power
from .timeline import Timeline
from .unknowns import first_known

PHASES = ("_l1", "_l2", "_l3")
VOLTAGES = ("voltage", "voltage_l1")
CURRENTS = ("current", "current_l1")
_PHASE_CURRENTS = tuple(f"current{phase}" for phase in PHASES)
FLOW_SIGNALS = ("flow", "volume")
_ELECTRICAL = ("power", "energy", "drive_output_power")
POWER_SIGNALS = (*_ELECTRICAL, *CURRENTS)

RUNNING_SHARE_OF_RATED = 0.03
RUNNING_SHARE_OF_USUAL = 0.10
_LONGEST_TELLING_STEP = 90 * MINUTE
# Scales a drive's speed where the motor's rating is not given. Any value would serve a baseline.
_NOMINAL = {"frequency": 60, "speed": 1800}


class Metered(NamedTuple):
    values: Floats
    estimated: Flags
    comparable: Flags
    """From the asset's first choice of source. A stand-in has another error, so it proves no change."""
    fitted: Flags
    """Where the asset has a source, whether or not it is reporting."""


class _Source(NamedTuple):
    values: Floats
    fitted: Flags
    estimated: bool = False


def metered_flow(timeline: Timeline, asset: Asset) -> Metered:
    return _best(timeline, _meters(timeline, asset, *FLOW_SIGNALS))


def metered_power(timeline: Timeline, asset: Asset) -> Metered:
    setup = timeline.setup
    sources = _meters(timeline, asset, "power", "energy")
    if setup.has(asset, "power_factor"):
        between_lines = first_known(
            timeline.values(asset, "voltage"), np.sqrt(3) * _mean(timeline, asset, "voltage")
        )
        power = three_phase_power(
            between_lines, current(timeline, asset), measured_power_factor(timeline, asset)
        )
        fitted = timeline.fitted(asset, *VOLTAGES) & timeline.fitted(asset, *CURRENTS)
        sources.append(_Source(power, fitted & timeline.fitted(asset, "power_factor"), estimated=True))
    for output in _meters(timeline, asset, "drive_output_power"):
        power = drive_input_power(output.values, setup.pump(asset).motor.power)
        sources.append(_Source(power, output.fitted, estimated=True))
    return _best(timeline, sources)


def metered_reactive_power(timeline: Timeline, asset: Asset, power: Floats) -> Floats:
    reactive = first_known(
        timeline.values(asset, "reactive_power"), timeline.values(asset, "reactive_energy")
    )
    if not timeline.setup.has(asset, "power_factor"):
        return reactive
    return first_known(reactive, reactive_power(power, measured_power_factor(timeline, asset)))


def measured_power_factor(timeline: Timeline, asset: Asset) -> Floats:
    """Without its sign, which meters use for different things."""
    factor = np.abs(timeline.values(asset, "power_factor"))
    return np.where(factor <= 1.001, np.minimum(factor, 1), np.nan)


def current(timeline: Timeline, asset: Asset) -> Floats:
    return first_known(timeline.values(asset, "current"), _mean(timeline, asset, "current"))


def relative_speed(timeline: Timeline, asset: Asset) -> Floats:
    """Speed over that of the curve in effect, or else the motor's. NaN for a drive that is not read."""
    setup, speed = timeline.setup, timeline.unknown()
    motor = setup.pump(asset).motor
    nominal = next(((signal, rated) for signal, rated in _NOMINAL.items() if setup.has(asset, signal)), None)
    for span, curve in setup.curve_spans(asset):
        part = timeline.within(span)
        if not setup.has_drive(asset):
            ratings = [(getattr(motor, key), getattr(curve, key, None)) for key in ("speed", "frequency")]
            speed[part] = next((own / tested for own, tested in ratings if own and tested), 1)
        elif scale := setup.rated_speed(asset, curve) or nominal:
            speed[part] = np.abs(timeline.values(asset, scale[0])[part]) / scale[1]
    return speed


def running_state(timeline: Timeline, asset: Asset, power: Floats, speed: Floats, flow: Floats) -> Floats:
    """1, 0 or NaN: from the signal where there is one, else from power, current, speed or flow."""
    state = timeline.unknown()
    for values, least in reversed(_signs_of_running(timeline, asset, power, speed, flow)):
        np.copyto(state, values > least, where=~np.isnan(values))
    return state


def _signs_of_running(
    timeline: Timeline, asset: Asset, power: Floats, speed: Floats, flow: Floats
) -> list[tuple[Floats, float]]:
    """The best first, each with the most that a stopped pump shows."""
    setup, signs = timeline.setup, []

    def share_of_usual(*signals: str) -> float:
        return RUNNING_SHARE_OF_USUAL * setup.usual_of(asset, *signals)

    if setup.has(asset, "running"):
        signs.append((np.abs(timeline.values(asset, "running")), 0))
    power = _if_prompt(timeline, asset, power, "energy")
    if rated := setup.pump(asset).motor.power:
        signs.append((power, RUNNING_SHARE_OF_RATED * rated))
    elif setup.usual_of(asset, *_ELECTRICAL) or setup.has(asset, *_ELECTRICAL):
        signs.append((power, share_of_usual(*_ELECTRICAL)))
    if setup.has(asset, "current", *_PHASE_CURRENTS):  # before speed, which may be the mains' frequency
        signs.append((current(timeline, asset), share_of_usual(*CURRENTS)))
    if setup.has_drive(asset):
        signs.append((speed, RUNNING_SHARE_OF_USUAL))
    return [*signs, (_if_prompt(timeline, asset, flow, "volume"), share_of_usual(*FLOW_SIGNALS))]


def _if_prompt(timeline: Timeline, asset: Asset, rate: Floats, counter: str) -> Floats:
    """A mean over a day or a month says nothing of when the pump ran."""
    owner = asset if timeline.setup.has(asset, counter, COUNTERS[counter]) else timeline.setup.asset
    if not timeline.setup.has(owner, counter):
        return rate
    from_counter = np.isnan(timeline.values(owner, COUNTERS[counter]))
    return np.where(from_counter & (timeline.spacing(owner, counter) > _LONGEST_TELLING_STEP), np.nan, rate)


def _mean(timeline: Timeline, asset: Asset, signal: str) -> Floats:
    """Over the phases that are measured."""
    phases = [
        timeline.values(asset, signal + phase)
        for phase in PHASES
        if timeline.setup.has(asset, signal + phase)
    ]
    return np.mean(phases, axis=0) if phases else timeline.unknown()


def _meters(timeline: Timeline, asset: Asset, *signals: str) -> list[_Source]:
    return [
        _Source(timeline.values(asset, signal), timeline.fitted(asset, signal))
        for signal in signals
        if timeline.setup.has(asset, signal)
    ]


def _best(timeline: Timeline, sources: list[_Source]) -> Metered:
    never = np.zeros(len(timeline), bool)
    if not sources:
        return Metered(timeline.unknown(), never, never, never)
    (values, fitted, first_estimated), *stand_ins = sources
    comparable = ~np.isnan(values)
    estimated = comparable if first_estimated else never
    for source in stand_ins:
        takes_over = np.isnan(values) & ~np.isnan(source.values)
        values = np.where(takes_over, source.values, values)
        estimated = estimated | takes_over & source.estimated
        comparable = comparable | takes_over & ~fitted
        fitted = fitted | source.fitted
    return Metered(values, estimated, comparable, fitted)
