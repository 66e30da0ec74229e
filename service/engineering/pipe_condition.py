"""How rough a pipe has become, from a gauge at each end."""

from collections.abc import Mapping, Sequence

from ...analytics.engineering.pipe_sizing import c_from_loss, roughness_from_loss
from ...analytics.hydraulics import velocity_head
from ...model.engineering.checking import checked
from ...model.engineering.pipes import GaugedPipe
from ...model.errors import InputError
from ...model.site.pipes import C_RANGE, ROUGHEST, Pipe
from .pipe_loss import out_of_range
from .working import Step, Worked


class PipeCondition(Worked):
    loss_m: float
    friction_loss_m: float
    c: float
    c_range: tuple[float, float]
    """With the loss and the flow both at the ends of their uncertainty."""
    roughness_mm: float | None
    """Null where no wall would give this loss."""


def pipe_condition(
    *,
    flow: float | str,
    length: float | str,
    diameter: float | str,
    upstream_pressure: float | str,
    downstream_pressure: float | str,
    rise: float | str,
    fittings: Mapping[str, int] | Sequence[str] = (),
    k: float | str = 0,
    loss_uncertainty: float | str = 0.5,
    flow_uncertainty: float | str = 5,
) -> PipeCondition:
    """A pipe's present Hazen–Williams C and its roughness.

    `rise` is how far the downstream gauge stands above the upstream one. It is for one bore with no branch,
    turbulent flow, a C of 20 to 200, and a friction loss of over twice `loss_uncertainty`.

    >>> gauges = {"upstream_pressure": 40, "downstream_pressure": 26.3, "rise": 5}
    >>> round(pipe_condition(flow=42, length=100, diameter="80 mm", **gauges).c)
    120
    """
    return _condition(checked(GaugedPipe, locals()))


def _condition(test: GaugedPipe) -> PipeCondition:
    pipe = Pipe(length=test.length, diameter=test.diameter, fittings=test.fittings, k=test.k)
    if reason := out_of_range(test.flow, pipe):
        raise InputError(reason)
    loss = test.upstream_pressure - test.downstream_pressure - test.rise
    in_fittings = pipe.total_k * float(velocity_head(test.flow, pipe.diameter))
    friction, size = loss - in_fittings, (pipe.length, pipe.diameter)
    if friction <= 2 * test.loss_uncertainty:
        raise InputError(
            f"The gauges leave {friction:.2f} m for friction, too little to tell from their uncertainty of "
            f"{test.loss_uncertainty:g} m. Check the rise and its sign, and the gauges' unit (a bare number "
            "is in metres), or test a longer stretch."
        )
    c = c_from_loss(test.flow, *size, friction)
    if not C_RANGE[0] <= c <= C_RANGE[1]:
        cause = "a closed valve or an air lock" if c < C_RANGE[0] else "a branch or a leak"
        raise InputError(
            f"A friction loss of {friction:.2f} m would mean a C of {c:.0f}, which no pipe has. "
            f"Check the flow, the bore and the rise, and look for {cause}."
        )
    low, high = (
        c_from_loss(
            test.flow * (1 + sign * test.flow_uncertainty / 100),
            *size,
            friction - sign * test.loss_uncertainty,
        )
        for sign in (-1, 1)
    )
    gauges = f"{test.upstream_pressure:.2f} − {test.downstream_pressure:.2f} − {test.rise:g} of rise"
    wall = f"10.67 × {pipe.length:g} / {friction:.2f} / {pipe.diameter:g}^4.871"
    formula = f"{test.flow / 3600:.4g} × ({wall})^0.54"
    working = [
        Step(what="Loss", how=gauges, value=loss, unit="m"),
        Step(what="Friction", how=f"less {in_fittings:.2f} in the fittings", value=friction, unit="m"),
        Step(what="C", how=formula, value=c, unit=""),
    ]
    summary, notes = f"The pipe's C is {c:.0f}, within {low:.0f} to {high:.0f}.", []
    roughness = roughness_from_loss(test.flow, *size, friction)
    if possible := 0 <= roughness <= ROUGHEST * pipe.diameter:
        working.append(
            Step(what="Roughness", how="by Colebrook's equation", value=1000 * roughness, unit="mm")
        )
        summary += f" Its roughness is about {1000 * roughness:.2g} mm."
    elif roughness < 0:
        notes.append("That is less loss than a perfectly smooth pipe has, so no roughness is given.")
    else:
        notes.append("No roughness explains so much loss: the bore has narrowed, or something blocks it.")
    return PipeCondition(
        summary=summary,
        working=working,
        notes=notes,
        loss_m=loss,
        friction_loss_m=friction,
        c=c,
        c_range=(low, high),
        roughness_mm=1000 * roughness if possible else None,
    )
