"""Alarms in words: where, what, and what to do. A code chooses a sentence, and parameters fill it."""

from typing import Any

from ..model.alarms import Finding
from ..model.assessments import Assessment
from ..model.signals import UNITS
from ..model.site.schema import Site
from .formats import money
from .text_files import texts


def message(site: Site, finding: Finding) -> str:
    params = {**finding.params, "who": site.title(finding.asset)}
    if signal := params.get("signal"):
        unit = "" if UNITS[signal] == "ratio" else UNITS[signal].replace("m3", "m³")
        params |= {"signal": signal.replace("_", " "), "unit": f" {unit}".rstrip()}
    if signals := params.get("signals"):
        params["signals"] = " and ".join(signals).replace("outlet_gauge", "discharge pressure")
    sentence = texts("alarms").get(finding.code)
    text = sentence.format(**params) if sentence else _diagnosis(finding.code, params)
    return f"{text} {texts('ended_by')[params['ended_by']]}" if "ended_by" in params else text


def condition(assessment: Assessment) -> str:
    if assessment.reason:
        return f"Cannot judge: {texts('cannot_judge')[assessment.reason].format(hours=assessment.hours)}"
    text = "On its baseline" if assessment.state == "normal" else "Has left its baseline"
    return f"{text} (provisional)" if assessment.baseline == "provisional" else text


def _diagnosis(code: str, params: dict[str, Any]) -> str:
    if code == "system":
        code += "_more" if params["size"] > 0 else "_less"
    fault = texts("faults")[code]
    likely = fault["likely"].format(**params)
    sentences = [f"{params['who']} {_headline(code, params)}.", f"{_evidence(params)}: likely {likely}."]
    sentences.append(fault["check"])
    if params["rivals"]:
        sentences.append(
            f"It could also be {' or '.join(map(texts('rivals').__getitem__, params['rivals']))}."
        )
    if params["partial"]:
        sentences.append("No single cause explains all the readings.")
    if params["provisional"]:
        sentences.append("The cause is provisional.")
    return " ".join(sentences)


def _headline(code: str, params: dict[str, Any]) -> str:
    text = "has left its baseline"
    measured, expected = params.get("efficiency"), params.get("expected_efficiency")
    if code.endswith(("meter", "gauge")):
        text = "has readings that disagree with each other"
    elif code.startswith("system") or code.endswith("inlet"):
        text = "is sound, but what it works against has changed"
    elif measured and expected and (points := round(100 * expected) - round(100 * measured)) > 0:
        text = f"is {points} point{'s' * (points > 1)} under its baseline efficiency"
        text += f" ({measured:.0%} against {expected:.0%})"
    if (wasted := params.get("kwh_per_day", 0)) < 0.5:
        return text
    cost = (
        f" ({money(params['cost_per_day'], params.get('currency', ''))})" if "cost_per_day" in params else ""
    )
    return f"{text}, which wastes about {wasted:,.0f} kWh{cost} a day"


def _evidence(params: dict[str, Any]) -> str:
    def moved(name: str, least: float, text: str, up: str, down: str) -> str | None:
        change = params.get(f"{name}_change", 0)
        return text.format(size=abs(change), way=up if change > 0 else down) if abs(change) >= least else None

    curves = {
        "head": moved("head", 0.01, "head is {size:.0%} {way}", "high", "low"),
        "power": moved("power", 0.015, "power is {size:.0%} {way}", "high", "low"),
    }
    normal = [name for name, text in curves.items() if not text and f"{name}_change" in params]
    unchanged = f"{' and '.join(normal)} {'are' if len(normal) > 1 else 'is'} normal" if normal else None
    on_curves = " and ".join(filter(None, (*curves.values(), unchanged))) or "the pump cannot be judged"
    parts = [
        f"For its flow and speed, {on_curves}",
        moved("flow", 0.03, "flow is {way} {size:.0%}", "up", "down"),
        moved("system", 1, "the main takes {size:.1f} m {way} head for that flow", "more", "less"),
        moved("inlet", 1, "the inlet is {size:.1f} m {way}", "high", "low"),
    ]
    return "; ".join(filter(None, parts))
