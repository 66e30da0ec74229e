"""What pipes lose at a flow, and the head that a pump needs for them."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal

from ...analytics import hydraulics
from ...analytics.engineering.pipe_sizing import SETTLING_VELOCITY, Side, velocity_limit
from ...model.engineering.checking import checked
from ...model.engineering.pipes import Pipeline
from ...model.errors import InputError
from ...model.site.pipes import Pipe
from .working import Result, Step, Worked

# m/s. No water main runs so fast: a unit is wrong.
_FASTEST_BELIEVED = 15


class PipeFlow(Result):
    side: Side
    length_m: float
    diameter_m: float
    method: Literal["hazen_williams", "darcy_weisbach"]
    velocity_m_s: float
    velocity_limit_m_s: float
    velocity_verdict: Literal["too_slow", "good", "too_fast"]
    reynolds_number: float
    friction_loss_m: float
    fittings_loss_m: float
    loss_m: float


class PipeLoss(Worked):
    flow_m3_h: float
    loss_m: float
    pipes: list[PipeFlow]
    """Those on the suction side first."""
    ageing_allowance_m: float | None
    duty_head_m: float | None
    """Static head, losses and the allowance. Null, as that is, without a static head."""


def pipe_loss(
    *,
    flow: float | str,
    pipes: Sequence[Mapping[str, Any]] = (),
    suction_pipes: Sequence[Mapping[str, Any]] = (),
    static_head: float | str | None = None,
    ageing: float | str = 0,
) -> PipeLoss:
    """The loss and the velocity in pipes in series, each written as in a site file.

    With `static_head` it gives the duty head, adding `ageing` per cent of the losses. It is for full round
    pipes and water near 20 °C, up to 15 m/s. A pipe with a `c` needs turbulent flow; one with a
    `roughness` does not.

    >>> round(pipe_loss(flow=42, pipes=[{"length": 100, "diameter": "80 mm", "c": 120}]).loss_m, 1)
    8.7
    """
    line = checked(Pipeline, locals())
    sided: list[tuple[Pipe, Side]] = [(pipe, "suction") for pipe in line.suction_pipes]
    sided.extend((pipe, "delivery") for pipe in line.pipes)
    flows, working, notes = [], [], []
    for count, (pipe, side) in enumerate(sided, 1):
        if reason := out_of_range(line.flow, pipe):
            raise InputError(reason)
        flows.append(one := flow_in(line.flow, pipe, side))
        working += _working(line.flow, pipe, one, f", pipe {count}" * (len(sided) > 1))
        notes += [*velocity_notes(one), *_assumptions(pipe, one)]
    loss, allowance, head = sum(one.loss_m for one in flows), None, None
    summary = f"{line.flow:,g} m³/h loses {loss:,.2f} m."
    if line.static_head is not None:
        allowance = loss * line.ageing / 100
        head = line.static_head + loss + allowance
        working += [
            Step(
                what="Allowance for ageing", how=f"{line.ageing:g}% of {loss:.2f}", value=allowance, unit="m"
            ),
            Step(
                what="Duty head",
                how=f"{line.static_head:g} + {loss:.2f} + {allowance:.2f}",
                value=head,
                unit="m",
            ),
        ]
        summary += f" The duty head is {head:,.1f} m."
        if head <= 0:
            notes.append("The pipes carry that flow by gravity, and need no pump.")
        elif not line.ageing:
            notes.append('Nothing is added for "ageing". For new pipes, 15% to 20% of the losses is usual.')
    return PipeLoss(
        summary=summary,
        working=working,
        notes=notes,
        flow_m3_h=line.flow,
        loss_m=loss,
        pipes=flows,
        ageing_allowance_m=allowance,
        duty_head_m=head,
    )


def out_of_range(flow: float, pipe: Pipe) -> str | None:
    where = f"{flow:g} m³/h in {bore(pipe.diameter)}"
    if (speed := hydraulics.velocity(flow, pipe.diameter)) > _FASTEST_BELIEVED:
        return f"{where} is {speed:,.0f} m/s, and no main runs over {_FASTEST_BELIEVED}. Check the units."
    reynolds = hydraulics.reynolds_number(flow, pipe.diameter)
    if pipe.roughness is None and reynolds < hydraulics.TURBULENT:
        return (
            f"{where} is not turbulent (Reynolds number {reynolds:,.0f}), so Hazen–Williams does not hold. "
            "Only a loss from a given roughness does."
        )
    return None


def flow_in(flow: float, pipe: Pipe, side: Side) -> PipeFlow:
    speed, limit = float(hydraulics.velocity(flow, pipe.diameter)), velocity_limit(pipe.diameter, side)
    loss, friction = float(hydraulics.pipe_loss(flow, [pipe])), float(hydraulics.wall_loss(flow, pipe))
    return PipeFlow(
        side=side,
        length_m=pipe.length,
        diameter_m=pipe.diameter,
        method="hazen_williams" if pipe.roughness is None else "darcy_weisbach",
        velocity_m_s=speed,
        velocity_limit_m_s=limit,
        velocity_verdict="too_fast" if speed > limit else "too_slow" if speed < SETTLING_VELOCITY else "good",
        reynolds_number=float(hydraulics.reynolds_number(flow, pipe.diameter)),
        friction_loss_m=friction,
        fittings_loss_m=loss - friction,
        loss_m=loss,
    )


def velocity_notes(one: PipeFlow) -> Iterator[str]:
    what = f"{one.velocity_m_s:.2f} m/s in the {bore(one.diameter_m)} {one.side} pipe"
    if one.velocity_verdict == "too_fast":
        yield f"{what} is over its limit of {one.velocity_limit_m_s:.2g} m/s."
    if one.velocity_verdict == "too_slow":
        yield f"{what} is under {SETTLING_VELOCITY} m/s, so solids may settle."


def bore(diameter: float) -> str:
    return f"{1000 * diameter:.5g} mm"


def _assumptions(pipe: Pipe, one: PipeFlow) -> Iterator[str]:
    if pipe.model_fields_set.isdisjoint(("c", "roughness")):
        yield f"The {bore(pipe.diameter)} pipe has no c or roughness, so C is taken as {pipe.c:g}."
    if hydraulics.LAMINAR < one.reynolds_number < hydraulics.TURBULENT:
        yield f"Flow in {bore(pipe.diameter)} is neither laminar nor turbulent, so its loss is uncertain."


def _working(flow: float, pipe: Pipe, one: PipeFlow, which: str) -> Iterator[Step]:
    def step(what: str, how: str, value: float, unit: str) -> Step:
        return Step(what=what + which, how=how, value=value, unit=unit)

    per_second, velocity_head = f"{flow / 3600:.4g}", f"{one.velocity_m_s:.3f}² / 2g"
    yield step("Velocity", f"{per_second} m³/s / (π × {pipe.diameter:g}² / 4)", one.velocity_m_s, "m/s")
    how = f"10.67 × {pipe.length:g} × ({per_second} / {pipe.c:g})^1.852 / {pipe.diameter:g}^4.871"
    if pipe.roughness is not None:
        factor = float(hydraulics.friction_factor(one.reynolds_number, pipe.roughness / pipe.diameter))
        yield step(
            "Friction factor", f"Re {one.reynolds_number:,.0f}, roughness {bore(pipe.roughness)}", factor, ""
        )
        how = f"{factor:.5f} × {pipe.length:g} / {pipe.diameter:g} × {velocity_head}"
    yield step("Friction", how, one.friction_loss_m, "m")
    if pipe.total_k:
        yield step("Fittings", f"ΣK {pipe.total_k:g} × {velocity_head}", one.fittings_loss_m, "m")
