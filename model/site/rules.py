"""Settings of the alarm rules. A station overrides the site key by key, and a pump its station."""

from typing import Annotated, Any, Literal, Self, get_args

from pydantic import Field, model_validator

from ..errors import InputError
from ..signals import UNITS
from ..times import DAY, HOUR, MINUTE
from ..units import conversion, parse_quantity
from .fields import Duration, Metres, Percent, Section, SignalName, one_of, quantity

Priority = Literal["low", "medium", "high"]
URGENCY: dict[Priority, int] = {priority: rank for rank, priority in enumerate(get_args(Priority), 1)}
PriorityName = Annotated[Priority, one_of(get_args(Priority))]
Delay = Annotated[Duration, Field(le=DAY)]


class Rule(Section):
    enabled: bool = True
    delay: Delay = 0
    """How long the condition must last."""
    priority: PriorityName = "medium"

    @model_validator(mode="before")
    @classmethod
    def _switch(cls, given: Any) -> Any:
        """`on` and `off` are short for `enabled`, and to set a rule up is to switch it on."""
        if isinstance(given, str | bool):
            return {"enabled": given}
        return {"enabled": True, **given} if isinstance(given, dict) else given

    @classmethod
    def __get_pydantic_json_schema__(cls, core_schema: Any, handler: Any) -> Any:
        return {"anyOf": [{"type": "boolean"}, {"enum": ["on", "off"]}, handler(core_schema)]}


class ShortfallRule(Rule):
    by: Annotated[Percent, Field(gt=0)] = 10
    """Per cent of the expected value."""


class PowerFactorRule(Rule):
    below: Annotated[float, Field(gt=0, le=1)] | None = None
    """Without it, the tariff's limit, or else 0.8."""


class OverloadRule(Rule):
    above: Annotated[float, Field(ge=50, le=200), quantity("%")] = 110
    """Per cent of the motor's rated current or, without one, of its rated power."""


class UnbalanceRule(Rule):
    above: Annotated[Percent, Field(gt=0)] = 2
    """The largest departure of a phase from the mean, in per cent of the mean."""


class StartsRule(Rule):
    above: Annotated[int, Field(ge=1, le=360)] | None = None
    """Starts in an hour. Without it, what a motor of the rated power tolerates, unless it has a drive."""


class NpshRule(Rule):
    below: Annotated[Metres, Field(ge=0, le=20)] = 0.5
    """What NPSH available must exceed NPSH required by."""
    suction_gauge_height: Annotated[Metres, Field(ge=-100, le=100)] = 0
    """Above the pump's inlet."""


class LowPressureRule(Rule):
    hysteresis: Annotated[Metres, Field(ge=0)] = 0.5
    """How far over the zone's minimum the pressure must come back for the alarm to clear."""


class NightFlowRule(Rule):
    by: Annotated[Percent, Field(gt=0)] = 10
    """The least rise, in per cent of the usual minimum night flow."""
    nights: Annotated[int, Field(ge=1, le=14)] = 3
    """How many in a row must show it."""

    @model_validator(mode="after")
    def _counts_nights(self) -> Self:
        if self.delay:
            raise InputError('this rule judges once a night, so give "nights" in place of "delay".')
        return self


class Rules(Section):
    diagnosis: Rule = Rule.model_construct()
    recurring_loss: Rule = Rule.model_construct(priority="low")
    efficiency_drop: ShortfallRule = ShortfallRule.model_construct(delay=2 * HOUR)
    off_curve: ShortfallRule = ShortfallRule.model_construct(delay=2 * HOUR, priority="low")
    flow_range: Rule = Rule.model_construct(delay=2 * HOUR, priority="low")
    main_mismatch: Rule = Rule.model_construct(delay=12 * HOUR, priority="low")
    low_power_factor: PowerFactorRule = PowerFactorRule.model_construct(delay=HOUR, priority="low")
    peak_hours: Rule = Rule.model_construct(enabled=False, delay=5 * MINUTE, priority="low")
    demand: Rule = Rule.model_construct(delay=MINUTE, priority="high")
    no_flow: Rule = Rule.model_construct(delay=2 * MINUTE, priority="high")
    drive_fault: Rule = Rule.model_construct(delay=0, priority="high")
    overload: OverloadRule = OverloadRule.model_construct(delay=10 * MINUTE, priority="high")
    voltage_unbalance: UnbalanceRule = UnbalanceRule.model_construct(delay=10 * MINUTE)
    short_cycling: StartsRule = StartsRule.model_construct()
    npsh_margin: NpshRule = NpshRule.model_construct(delay=10 * MINUTE)
    backflow: Rule = Rule.model_construct(delay=30 * MINUTE)
    low_pressure: LowPressureRule = LowPressureRule.model_construct(delay=15 * MINUTE, priority="high")
    night_flow: NightFlowRule = NightFlowRule.model_construct()
    no_data: Rule = Rule.model_construct(delay=MINUTE)

    def overridden_by(self, nearer: "Rules") -> "Rules":
        changes = {}
        for name in nearer.model_fields_set:
            rule: Rule = getattr(nearer, name)
            stated = {key: getattr(rule, key) for key in rule.model_fields_set}
            changes[name] = getattr(self, name).model_copy(update=stated)
        return self.model_copy(update=changes) if changes else self


class Limit(Rule):
    """A user's own high or low limit, in the signal's unit."""

    signal: SignalName
    above: float | None = None
    below: float | None = None
    hysteresis: Annotated[float, Field(ge=0)] | None = None
    """How far the signal must come back for the alarm to clear. Without it, 2% of the limit."""
    delay: Delay = MINUTE
    while_running: bool | None = None
    """Judge only while the pump runs steadily. The default, for signals that fall when a pump stops."""

    @model_validator(mode="before")
    @classmethod
    def _in_the_signals_unit(cls, given: Any) -> Any:
        if not isinstance(given, dict) or str(given.get("signal")) not in UNITS:
            return given
        unit, converted = UNITS[given["signal"]], dict(given)
        for key in ("above", "below", "hysteresis"):
            if isinstance(text := given.get(key), str):
                converted[key] = parse_quantity(text, unit)
                if key == "hysteresis":  # a difference, so the offset of °F does not apply
                    converted[key] -= conversion(text.lstrip("+-.0123456789 ") or unit, unit).offset
        return converted

    @model_validator(mode="after")
    def _has_a_limit(self) -> Self:
        if self.above is None and self.below is None:
            raise InputError('give "above", "below" or both.')
        if self.above is not None and self.below is not None and self.below >= self.above:
            raise InputError('"below" must be less than "above", or the alarm could never clear.')
        return self

    @classmethod
    def __get_pydantic_json_schema__(cls, core_schema: Any, handler: Any) -> Any:
        schema = handler(core_schema)
        for key in ("above", "below", "hysteresis"):
            handler.resolve_ref_schema(schema)["properties"][key]["anyOf"].append({"type": "string"})
        return schema
