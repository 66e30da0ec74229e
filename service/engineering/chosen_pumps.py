"""From a pump as the user names and sets it, to one that can be calculated with."""

from dataclasses import replace

from ...analytics.curves import PumpCurve
from ...analytics.engineering.running_pump import RunningPump
from ...model.engineering.catalogue import DEEPEST_TRIM, FASTEST, SLOWEST, CataloguePump
from ...model.engineering.checking import Mistakes
from ...model.engineering.duty import ChosenPump
from ...model.errors import InputError
from ...model.language import tr
from ...model.site.document import Mistake, Place
from ...model.site.pumps import Curve, Motor
from .catalogue import Catalogue


def running_pump(
    chosen: ChosenPump, catalogue: Catalogue, specific_gravity: float, place: Place, number: int = 1
) -> RunningPump:
    """`place` is where it stands in the input, and `number` names it if nothing else does."""
    try:
        source = chosen.curve or catalogue.pump(chosen.model or "")
        model, points = (None, source) if isinstance(source, Curve) else (source, source.curve)
        motor = chosen.motor or (model.motor if model else Motor())
        rated_rpm = model.speed if model else points.speed or motor.speed
        speed = _speed(chosen, rated_rpm, points.frequency or motor.frequency)
        trim = _trim(chosen, model)
    except InputError as error:
        raise Mistakes([Mistake(place, str(error))]) from None
    curve = PumpCurve(points, motor, chosen.drive == "vfd", specific_gravity, trim)
    pump = RunningPump.of(model, curve) if model else RunningPump("", curve, rated_rpm=rated_rpm)
    return replace(
        pump,
        name=chosen.name or pump.name or tr("Pump {number}", number=number),
        count=chosen.count,
        speed=speed,
        trim=trim,
        has_drive=chosen.drive == "vfd",
        added_drive=chosen.drive is None and speed != 1,
        motor_power=motor.power,
    )


def _speed(chosen: ChosenPump, rated_rpm: float | None, rated_frequency: float | None) -> float:
    speed = chosen.relative_speed or 1
    for key, value, rated in (
        ("speed", chosen.speed, rated_rpm),
        ("frequency", chosen.frequency, rated_frequency),
    ):
        if value and not rated:
            raise InputError(
                tr('"{key}" needs that of the curve or the motor too. Or give "relative_speed".', key=key)
            )
        speed = value / rated if value and rated else speed
    if not SLOWEST <= speed <= FASTEST:
        raise InputError(
            tr(
                "the speed is {speed:,.1%} of the curve's, and the affinity laws are used from {low:.0%} to "
                '{high:.0%}. Write it like "speed: 3150 rpm" or "relative_speed: 90%".',
                speed=speed,
                low=SLOWEST,
                high=FASTEST,
            )
        )
    return speed


def _trim(chosen: ChosenPump, model: CataloguePump | None) -> float:
    full, smallest = (model.impeller, model.min_impeller) if model else (None, None)
    if chosen.impeller and not full:
        raise InputError(tr('the full diameter of the impeller is unknown. Give "relative_impeller".'))
    trim = chosen.impeller / full if chosen.impeller and full else chosen.relative_impeller or 1
    least = smallest / full if smallest and full else DEEPEST_TRIM
    if not round(least, 9) <= round(trim, 9) <= 1:
        raise InputError(
            tr(
                "the impeller is {trim:,.1%} of the full one, which can be trimmed to {least:.1%}. "
                'Write it like "impeller: 170 mm" or "relative_impeller: 95%".',
                trim=trim,
                least=least,
            )
        )
    return trim
