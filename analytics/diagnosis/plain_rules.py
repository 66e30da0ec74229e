"""Limits on a pump's running hours that name no cause."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model.alarms import Finding
from ...model.site.rules import Rules
from ...model.times import HOUR, Span
from ..curves import PumpCurve
from ..hydraulics import wire_to_water_efficiency
from ..slow_latch import Latches
from ..unknowns import ratio
from .baseline import Baseline
from .departure import Judged
from .hours import Hour, stacked

_ONLY_OF_POWER = ("drag", "power_meter")
_LEAVE_FLOW_ALONE = (*_ONLY_OF_POWER, "outlet_gauge", "inlet_gauge")

# A new pump may lie this far under its catalogue (ISO 9906, grade 2B).
CATALOGUE_TOLERANCE = 0.05
# An alarm clears once the shortfall is down to this share of its limit.
_CLEARS_AT = 0.6


class Opinion(NamedTuple):
    """What the catalogue says of an hour, NaN where it cannot."""

    efficiency: float
    head_change: float = math.nan
    efficiency_change: float = math.nan
    least_flow: float = math.nan
    most_flow: float = math.nan
    flow_share: float = math.nan


def opinions(
    given: Sequence[Hour], curve: PumpCurve | None, whole_head: bool, specific_gravity: float
) -> list[Opinion]:
    """Without `whole_head`, pipe losses are missing from head, so it is bound to read low."""
    hours = stacked(given)
    columns = [wire_to_water_efficiency(hours.flow, hours.head, hours.power, specific_gravity)]
    if curve:
        deviation = curve.deviation(
            hours.flow, hours.head if whole_head else np.nan, hours.power, hours.speed
        )
        # Less flow than this is the no-flow rule's.
        flowing = np.where(hours.flow > 0.05 * curve.duty_flow, hours.speed, np.nan)
        columns += [
            deviation.head,
            deviation.efficiency,
            *np.outer(curve.allowed_flow, flowing),
            deviation.flow_share,
        ]
    return [Opinion(*row) for row in np.column_stack(columns).tolist()]


def explained_by(diagnosis: Finding) -> tuple[str, ...]:
    """The plain rules that would only repeat it."""
    other_signal_frozen = diagnosis.code == "frozen" and "flow" not in diagnosis.params["signals"]
    flow_is_its_own = other_signal_frozen or diagnosis.code in _LEAVE_FLOW_ALONE
    return (
        "efficiency_drop",
        "off_curve",
        *["flow_range"] * (not flow_is_its_own),
        *["main_mismatch"] * (diagnosis.code not in _ONLY_OF_POWER),
    )


def apply(
    latches: Latches,
    rules: Rules,
    judged: Judged,
    opinion: Opinion,
    baseline: Baseline | None,
    explained: Sequence[str],
) -> None:
    hour = judged.hour

    def observe(rule: str, excess: float, clears_at: float, code: str, **params: float) -> None:
        """`excess` passes 1 at the limit."""
        if not (math.isnan(excess) or rule in explained):
            latches.observe(
                rule,
                getattr(rules, rule),
                Span(hour.start, hour.end),
                HOUR,
                bad=excess > 1,
                good=excess < clears_at,
                describe=lambda: (
                    code,
                    {name: round(value, 4) for name, value in params.items() if math.isfinite(value)},
                ),
            )

    by = rules.efficiency_drop.by / 100
    drops = {"efficiency_below_catalogue": (opinion.efficiency_change, by + CATALOGUE_TOLERANCE)}
    if baseline and {"head", "power"} <= set(judged.residuals):
        change = float(ratio(1 + judged.residuals["head"], 1 + judged.residuals["power"])) - 1
        scatter = math.hypot(
            *(
                math.hypot(baseline.fits[name].scatter, judged.uncertainties[name])
                for name in ("head", "power")
            )
        )
        drops["efficiency_below_baseline"] = change, max(by, 4 * scatter)
    if known := {code: drop for code, drop in drops.items() if drop[0] > -1}:
        code = min(known, key=lambda code: known[code][0] / known[code][1])
        change, limit = known[code]
        expected = opinion.efficiency / (1 + change)
        observe(
            "efficiency_drop",
            -change / limit,
            _CLEARS_AT,
            code,
            efficiency=opinion.efficiency,
            expected_efficiency=expected,
        )

    off = abs(opinion.head_change) / (rules.off_curve.by / 100)
    observe("off_curve", off, _CLEARS_AT, "off_curve", head=hour.head, head_change=opinion.head_change)

    if not math.isnan(opinion.least_flow):
        low, high = opinion.least_flow / hour.flow, hour.flow / opinion.most_flow
        code, limit = ("flow_low", opinion.least_flow) if low > high else ("flow_high", opinion.most_flow)
        observe(
            "flow_range",
            max(low, high),
            0.96,
            code,
            flow=hour.flow,
            limit=limit,
            flow_share=opinion.flow_share,
        )
