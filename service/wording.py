"""Alarms in words: where, what, and what to do. A code chooses a sentence, and parameters fill it."""

from typing import Any

from ..model.alarms import Finding
from ..model.assessments import Assessment
from ..model.language import local_digits, tr, with_unit
from ..model.phrases import retold
from ..model.site.schema import Site
from .diagnosis_wording import diagnosis
from .labels import in_sentence, period_in_sentence, signal_kind, signal_name, signal_unit
from .text_files import texts

_PHRASES = ("reason", "source", "length")


def message(site: Site, finding: Finding) -> str:
    words = finding.params | _in_words(finding.params) | {"who": site.title(finding.asset)}
    sentence = texts("alarms").get(finding.code)
    text = tr(sentence, **words) if sentence else diagnosis(finding.code, words)
    return f"{text} {tr(texts('ended_by')[words['ended_by']])}" if "ended_by" in words else text


def condition(assessment: Assessment) -> str:
    if assessment.reason:
        reason = tr(texts("cannot_judge")[assessment.reason], hours=assessment.hours)
        return tr("Cannot judge: {reason}", reason=reason)
    text = tr("On its baseline") if assessment.state == "normal" else tr("Has left its baseline")
    return tr("{condition} (provisional)", condition=text) if assessment.baseline == "provisional" else text


def _in_words(params: dict[str, Any]) -> dict[str, Any]:
    """The parameters that are keys, phrases, or values of a signal that another parameter names."""
    words = {name: retold(params[name]) for name in _PHRASES if name in params}
    if "period" in params:
        words["period"] = period_in_sentence(params["period"])
    if signal := params.get("signal"):
        words["signal"] = in_sentence(signal_name(signal))
        words |= {name: _reading(signal, params[name]) for name in ("value", "limit") if name in params}
    if frozen := params.get("signals"):
        signals = ["discharge_pressure" if name == "outlet_gauge" else name for name in frozen]
        words["signals"] = tr(" and ").join(in_sentence(signal_name(signal)) for signal in signals)
        words["value"] = _reading(signals[0], params["value"])
    return words


def _reading(signal: str, value: float) -> str:
    if kind := signal_kind(signal):
        return with_unit(value, kind, ".5g")
    return f"{local_digits(f'{value:.5g}')} {signal_unit(signal)}".rstrip()
