"""A diagnosis in words: what has changed, the evidence, the likely cause and what to check."""

from collections.abc import Iterator
from typing import Any

from ..model.language import tr, translatable, trn
from .formats import money
from .text_files import texts

# The least change that is worth telling, and the words for a rise and for a fall.
_ON_THE_CURVES = {
    "head": (0.01, translatable("head is {size:.0%} high"), translatable("head is {size:.0%} low")),
    "power": (0.015, translatable("power is {size:.0%} high"), translatable("power is {size:.0%} low")),
}
_AROUND_THE_PUMP = {
    "flow": (0.03, translatable("flow is up {size:.0%}"), translatable("flow is down {size:.0%}")),
    "system": (
        1,
        translatable("the main takes {size:.1f pressure} more head for that flow"),
        translatable("the main takes {size:.1f pressure} less head for that flow"),
    ),
    "inlet": (
        1,
        translatable("the inlet is {size:.1f pressure} high"),
        translatable("the inlet is {size:.1f pressure} low"),
    ),
}
_NORMAL = {
    ("head",): translatable("head is normal"),
    ("power",): translatable("power is normal"),
    ("head", "power"): translatable("head and power are normal"),
}


def diagnosis(code: str, params: dict[str, Any]) -> str:
    return " ".join(_sentences(code, params))


def _sentences(code: str, params: dict[str, Any]) -> Iterator[str]:
    if code == "system":
        code += "_more" if params["size"] > 0 else "_less"
    fault = texts("faults")[code]
    yield _with_its_waste(_headline(code, params), params)
    yield tr("{evidence}: likely {cause}.", evidence=_evidence(params), cause=tr(fault["likely"], **params))
    yield tr(fault["check"])
    if rivals := [tr(texts("rivals")[rival]) for rival in params["rivals"]]:
        yield tr("It could also be {rivals}.", rivals=tr(" or ").join(rivals))
    if params["partial"]:
        yield tr("No single cause explains all the readings.")
    if params["provisional"]:
        yield tr("The cause is provisional.")


def _headline(code: str, params: dict[str, Any]) -> str:
    who, measured, expected = params["who"], params.get("efficiency"), params.get("expected_efficiency")
    if code.endswith(("meter", "gauge")):
        return tr("{who} has readings that disagree with each other", who=who)
    if code.startswith("system") or code.endswith("inlet"):
        return tr("{who} is sound, but what it works against has changed", who=who)
    if measured and expected and (points := round(100 * expected) - round(100 * measured)) > 0:
        return trn(
            "{who} is {count} point under its baseline efficiency ({measured:.0%} against {expected:.0%})",
            "{who} is {count} points under its baseline efficiency ({measured:.0%} against {expected:.0%})",
            points,
            who=who,
            measured=measured,
            expected=expected,
        )
    return tr("{who} has left its baseline", who=who)


def _with_its_waste(headline: str, params: dict[str, Any]) -> str:
    if (wasted := params.get("kwh_per_day", 0)) < 0.5:
        return f"{headline}."
    cost = (
        f" ({money(params['cost_per_day'], params.get('currency', ''))})" if "cost_per_day" in params else ""
    )
    return tr(
        "{headline}, which wastes about {wasted:,.0f} kWh{cost} a day.",
        headline=headline,
        wasted=wasted,
        cost=cost,
    )


def _evidence(params: dict[str, Any]) -> str:
    curves = _changes(_ON_THE_CURVES, params)
    findings = list(curves.values())
    if normal := tuple(name for name in _ON_THE_CURVES if name not in curves and f"{name}_change" in params):
        findings.append(tr(_NORMAL[normal]))
    on_curves = tr(" and ").join(findings) or tr("the pump cannot be judged")
    first = tr("For its flow and speed, {findings}", findings=on_curves)
    return "; ".join([first, *_changes(_AROUND_THE_PUMP, params).values()])


def _changes(aspects: dict[str, tuple[float, str, str]], params: dict[str, Any]) -> dict[str, str]:
    return {
        name: tr(rise if change > 0 else fall, size=abs(change))
        for name, (least, rise, fall) in aspects.items()
        if abs(change := params.get(f"{name}_change", 0)) >= least
    }
