"""Whether a pump has the suction head that it needs."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ...analytics.engineering.out_of_range import OutOfRangeError
from ...analytics.hydraulics import pipe_loss, velocity_head
from ...analytics.npsh import atmospheric_head, npsh_available, vapour_head
from ...analytics.unknowns import or_none
from ...model.engineering.checking import checked
from ...model.engineering.duty import Inlet
from ...model.engineering.installation import NPSH_MARGIN
from ...model.language import tr
from ..formats import number
from .catalogue import Catalogue, or_built_in
from .chosen_pumps import running_pump
from .working import Step, Worked


class NpshResult(Worked):
    atmospheric_head_m: float
    vapour_head_m: float
    suction_head_m: float
    """The total head at the inlet, over the atmosphere's."""
    npsh_available_m: float
    npsh_required_m: float | None
    npsh_margin_m: float | None
    """Available less required."""
    sufficient: bool | None
    lowest_level_m: float | None
    """The water level that leaves just the wanted margin. Null when worked out from a gauge."""


def npsh_margin(
    *,
    flow: float | str | None = None,
    level: float | str | None = None,
    pipes: Sequence[Mapping[str, Any]] = (),
    loss: float | str = 0,
    suction_pressure: float | str | None = None,
    diameter: float | str | None = None,
    altitude: float | str = 0,
    water_temperature: float | str = 20,
    specific_gravity: float = 1,
    required: float | str | None = None,
    pump: Mapping[str, Any] | str | None = None,
    margin: float | str = NPSH_MARGIN,
    catalogue: Catalogue | None = None,
) -> NpshResult:
    """NPSH available, from an open water `level` or from a gauge's `suction_pressure`, against that required.

    For water of 0 to 150 °C, from 500 m under the sea to 6,000 m above it. NPSH required is stated, or read
    from the curve of `pump` at `flow`.

    >>> result = npsh_margin(flow=140, level=-4, loss=0.6, altitude=1000, pump="Mark DY")
    >>> round(result.npsh_available_m, 1), round(result.npsh_margin_m, 1), result.sufficient
    (4.3, 1.9, True)
    """
    given = dict(locals())
    known, inlet = or_built_in(given.pop("catalogue")), checked(Inlet, given)
    air, vapour, suction, available = steps = _working(inlet)
    needed = _required(inlet, known)
    spare = None if needed is None else available.value - needed
    if spare is not None:
        how = f"{number(available.value)} − {number(needed)}"
        steps = [*steps, Step(what=tr("Margin over NPSH required"), how=how, value=spare, unit="m")]
    lowest = None if spare is None or inlet.level is None else inlet.level - spare + inlet.margin
    return NpshResult(
        summary=_summary(available.value, needed, inlet.margin),
        working=steps,
        notes=list(_notes(inlet, available.value, lowest)),
        atmospheric_head_m=air.value,
        vapour_head_m=vapour.value,
        suction_head_m=suction.value,
        npsh_available_m=available.value,
        npsh_required_m=needed,
        npsh_margin_m=spare,
        sufficient=None if spare is None else spare >= inlet.margin,
        lowest_level_m=lowest,
    )


def _working(inlet: Inlet) -> list[Step]:
    flow, gravity = inlet.flow or 0, inlet.specific_gravity
    air, vapour = (
        float(atmospheric_head(inlet.altitude)) / gravity,
        float(vapour_head(inlet.water_temperature)) / gravity,
    )
    if inlet.level is None:
        gauge = (inlet.suction_pressure or 0) / gravity
        if gauge < -air:
            raise OutOfRangeError(
                tr(
                    "No gauge reads {gauge:.2f} m: a perfect vacuum is {vacuum:.2f} m at that altitude.",
                    gauge=gauge,
                    vacuum=-air,
                )
            )
        moving = float(velocity_head(flow, inlet.diameter)) if inlet.diameter else 0
        head = gauge + moving
        how = tr(
            "{gauge} at the gauge + {moving} of velocity head", gauge=number(gauge), moving=number(moving)
        )
    else:
        loss = inlet.loss + float(pipe_loss(flow, inlet.pipes))
        head = inlet.level - loss
        how = tr("{level} of level − {loss} of losses", level=number(inlet.level), loss=number(loss))
    available = float(npsh_available(head, inlet.altitude, inlet.water_temperature, gravity))
    rows = [
        (tr("Atmospheric head"), tr("at an altitude of {altitude:,g} m", altitude=inlet.altitude), air),
        (
            tr("Vapour head"),
            tr("of water at {temperature:.4g} °C", temperature=inlet.water_temperature),
            vapour,
        ),
        (tr("Head at the inlet"), how, head),
        (
            tr("NPSH available"),
            f"{number(air)} − {number(vapour)} {'−' if head < 0 else '+'} {number(abs(head))}",
            available,
        ),
    ]
    return [Step(what=what, how=how, value=value, unit="m") for what, how, value in rows]


def _required(inlet: Inlet, catalogue: Catalogue) -> float | None:
    if not (inlet.pump and inlet.flow):
        return inlet.required
    pump = running_pump(inlet.pump, catalogue, inlet.specific_gravity, ("pump",))
    flow = inlet.flow / pump.count
    if (required := or_none(pump.curve.npsh_required(flow, pump.speed))) is None:
        raise OutOfRangeError(
            tr(
                'The curve of {pump} has no NPSH required at {flow:,.1f flow}. Give "required".',
                pump=pump.name,
                flow=flow,
            )
        )
    return required


def _summary(available: float, required: float | None, margin: float) -> str:
    if required is None:
        return tr("NPSH available is {available:.2f} m.", available=available)
    values = {"available": available, "required": required, "margin": margin}
    if available - required >= margin:
        return tr(
            "NPSH available is {available:.2f} m, which covers the {required:.2f} m required and a margin "
            "of {margin:g} m.",
            **values,
        )
    return tr(
        "NPSH available is {available:.2f} m, short of the {required:.2f} m required with a margin of "
        "{margin:g} m: the pump may cavitate.",
        **values,
    )


def _notes(inlet: Inlet, available: float, lowest: float | None) -> Iterator[str]:
    if available <= 0:
        yield tr("The water would boil before it reached the pump.")
    if lowest is not None and lowest < 0:
        yield tr("The water may lie at most {depth:.2f} m under the inlet.", depth=-lowest)
    elif lowest is not None:
        yield tr("The water must stand at least {height:.2f} m above the inlet.", height=lowest)
    if inlet.level is None and not inlet.diameter:
        yield tr('Without "diameter", velocity head is left out, so NPSH available reads a little low.')
    if inlet.level is not None and not (inlet.pipes or inlet.loss):
        yield tr('Without "pipes" or "loss", suction losses are left out, so NPSH available reads high.')
