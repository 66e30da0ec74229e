"""From the steps of a pump test to its curves."""

from collections.abc import Iterator

import numpy as np

from ...analytics.diagnosis.symptoms import BEYOND_BELIEF
from ...analytics.electrical import Drivetrain
from ...analytics.engineering.measured_curves import (
    FEWEST_FLOWS,
    NARROWEST,
    fit_curve,
    power_at_full_speed,
    quality,
    spans_a_curve,
)
from ...analytics.engineering.steady_steps import Plateau
from ...analytics.hydraulics import wire_to_water_efficiency
from ...analytics.station import StationSetup
from ...analytics.unknowns import or_none
from ...model.assets import Asset
from ...model.readings import Floats
from ...model.times import to_datetime
from .pump_test_results import Fit, MeasuredPoint, PumpTest, SteadyStep
from .working import Step

_CURVE_POINTS = 21
# Of the mean: scatter about a curve past which it should not be relied on.
_POOR_FIT = 0.03
SPEED_UNITS = {"frequency": "Hz", "speed": "rpm"}


def tested(
    setup: StationSetup, asset: Asset, plateaus: list[Plateau], signal: str | None, rated: float | None
) -> PumpTest:
    pump, gravity = setup.pump(asset), setup.pump(asset).specific_gravity
    flow, head, power, read_speed = (
        np.array([plateau.values.get(name, np.nan) for plateau in plateaus])
        for name in ("flow", "head", "power", "speed")
    )
    flow = np.maximum(flow, 0)
    reference = (rated or float(read_speed.max())) if np.all(read_speed > 0) else None
    speed = read_speed / reference if reference else np.ones(len(flow))
    drivetrain = Drivetrain.of(pump.motor, setup.has_drive(asset), float(np.max(power / speed**3)))
    full = flow / speed, head / speed**2, power_at_full_speed(flow, head, power, speed, drivetrain, gravity)
    steps = [
        SteadyStep(
            start=to_datetime(plateau.span.start),
            end=to_datetime(plateau.span.end),
            speed_ratio=speed[n],
            measured=_point(flow[n], head[n], power[n], gravity),
            corrected=_point(full[0][n], full[1][n], full[2][n], gravity),
        )
        for n, plateau in enumerate(plateaus)
    ]
    test = PumpTest(
        summary=f"{asset} held {len(steps)} steady step{'s' * (len(steps) > 1)}.",
        working=[],
        asset=str(asset),
        steps=steps,
        frequency_hz=reference if signal == "frequency" else None,
        speed_rpm=reference if signal == "speed" else None,
    )
    if reference and signal:
        how = f"rated {signal}" if rated else "the fastest step"
        test.working.append(Step(what="Corrected to", how=how, value=reference, unit=SPEED_UNITS[signal]))
    if spans_a_curve(full[0]):
        _add_curves(test, *full, gravity)
    else:
        test.summary += (
            f" A curve takes {FEWEST_FLOWS} different flows that span {NARROWEST:.0%} of the highest, once "
            "corrected for speed. Throttle the discharge valve further."
        )
    test.notes = list(_notes(test, setup, asset, plateaus[0].span.start, signal, rated))
    return test


def _add_curves(test: PumpTest, flow: Floats, head: Floats, power: Floats, gravity: float) -> None:
    lines = {"head": fit_curve(flow, head)}
    if np.isfinite(power).all():
        lines["power"] = fit_curve(flow, power)

    def at(flow: float) -> MeasuredPoint:
        return _point(
            flow, lines["head"](flow), lines["power"](flow) if "power" in lines else np.nan, gravity
        )

    def efficiency(flow: Floats) -> Floats:
        return wire_to_water_efficiency(flow, lines["head"](flow), lines["power"](flow), gravity)

    for name, measured, unit in (("head", head, "m"), ("power", power, "kW")):
        if line := lines.get(name):
            fit = quality(measured, line(flow))
            test.fits[name] = Fit(
                coefficients=line.coef.tolist(),
                r_squared=or_none(fit.r_squared),
                rms_error=fit.rms_error,
                unit=unit,
            )
            formula = " ".join(
                f"{value:+.5g}{term}"
                for value, term in zip(line.coef, ("", "·Q", "·Q²", "·Q³"), strict=False)
            )
            test.working.append(
                Step(
                    what=f"Scatter of {name}",
                    how=f"about {formula.removeprefix('+')}",
                    value=fit.rms_error,
                    unit=unit,
                )
            )
    test.curve = [at(one) for one in np.linspace(flow.min(), flow.max(), _CURVE_POINTS)]
    if "power" not in lines:
        return
    fit = quality(wire_to_water_efficiency(flow, head, power, gravity), efficiency(flow))
    test.fits["efficiency"] = Fit(
        coefficients=None, r_squared=or_none(fit.r_squared), rms_error=fit.rms_error, unit="ratio"
    )
    test.working.append(
        Step(
            what="Scatter of efficiency",
            how="about Q × head / (367 × power)",
            value=100 * fit.rms_error,
            unit="points",
        )
    )
    flows = np.linspace(flow.min(), flow.max(), 501)
    best = int(np.nanargmax(efficiency(flows)))
    test.best_efficiency_point = point = at(flows[best])
    test.best_at_edge = not 0.02 < best / len(flows) < 0.98
    duty = f"{point.efficiency:.1%} wire to water, at {point.flow_m3_h:,.1f} m³/h and {point.head_m:.1f} m"
    test.summary += (
        f" The best tested is {duty}. That is the edge of the data: the true best may lie beyond it."
        if test.best_at_edge
        else f" Its best efficiency is {duty}."
    )


def _notes(
    test: PumpTest, setup: StationSetup, asset: Asset, time: int, signal: str | None, rated: float | None
) -> Iterator[str]:
    points = [step.corrected for step in test.steps]
    if any((point.efficiency or 0) > BEYOND_BELIEF for point in points):
        yield "An efficiency this high is beyond belief. Check the meters and their units."
    for name, values in (("head", [p.head_m for p in points]), ("power", [p.power_kw or 0 for p in points])):
        if name in test.fits and test.fits[name].rms_error > _POOR_FIT * np.mean(values):
            yield f"The {name} curve fits poorly. Did the speed or the suction change unseen?"
    if any(point.power_kw is None for point in points):
        yield "The power and efficiency curves need a measured power that suits the motor's rating."
    if not setup.whole_head(asset, time):
        yield "Head comes from levels with no pipes described, so it misses the loss in a throttled valve."
    if setup.has_drive(asset) and not (test.frequency_hz or test.speed_rpm):
        yield "The drive's speed was not read, so all steps are taken to be at one speed."
    elif signal and not rated:
        yield f"The curves are for the fastest step's {signal}. Give motor.{signal}, or drive: direct."


def _point(flow: float, head: float, power: float, gravity: float) -> MeasuredPoint:
    efficiency = wire_to_water_efficiency(flow, head, power, gravity)
    return MeasuredPoint(flow_m3_h=flow, head_m=head, power_kw=or_none(power), efficiency=or_none(efficiency))
