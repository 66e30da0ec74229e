"""What things are called, for the reader. Each name is capitalised, as a label is."""

from ..model.language import tr
from ..model.readers import Kind, current_reader
from ..model.signals import UNITS
from .formats import UNKNOWN, number, quantity
from .text_files import texts

# Levels and depths are in metres too, but stay so.
_PRESSURES = ("suction_pressure", "discharge_pressure", "head", "zone_pressure", "critical_pressure")


def signal_name(signal: str) -> str:
    return _name("signals", signal)


def rule_name(rule: str) -> str:
    return _name("rules", rule)


def cause_name(cause: str) -> str:
    return _name("causes", cause)


def priority_name(priority: str) -> str:
    return _name("priorities", priority)


def state_name(state: str) -> str:
    return _name("states", state)


def event_name(kind: str) -> str:
    return _name("events", kind)


def decision_name(kind: str) -> str:
    return _name("decisions", kind)


def charge_name(kind: str) -> str:
    return _name("charges", kind)


def action_name(action: str) -> str:
    return _name("actions", action)


def role_name(role: str) -> str:
    return _name("roles", role)


def verdict_name(verdict: str) -> str:
    return _name("verdicts", verdict)


def period_name(period: str) -> str:
    """A name of the user's own is kept."""
    return _name("periods", period) if period in texts("periods") else period.replace("_", " ")


def month_name(month: str) -> str:
    """From `2025-03`."""
    year, number_in_year = month.split("-")
    return tr("{year}-{month}", year=year, month=number_in_year)


def period_in_sentence(period: str) -> str:
    name = texts("periods_in_sentences").get(period)
    return tr(name) if name else period


def in_sentence(label: str) -> str:
    """A label as it stands within a sentence.

    >>> in_sentence("Voltage L1"), in_sentence("NPSH margin")
    ('voltage L1', 'NPSH margin')
    """
    return label if label[:2].isupper() else label[:1].lower() + label[1:]


def signal_kind(signal: str) -> Kind | None:
    """Which of the reader's units it is shown in, if any."""
    return "flow" if signal == "flow" else "pressure" if signal in _PRESSURES else None


def signal_unit(signal: str) -> str:
    """The symbol that the reader sees."""
    if kind := signal_kind(signal):
        return current_reader().unit(kind).symbol
    return "" if UNITS[signal] == "ratio" else UNITS[signal].replace("m3", "m³")


def signal_value(signal: str, value: float | None) -> str:
    """With its unit, from a value in the signal's own.

    >>> signal_value("flow", 41.76), signal_value("power", 29), signal_value("running", 1)
    ('41.8 m³/h', '29.00 kW', 'Yes')
    """
    if kind := signal_kind(signal):
        return quantity(value, kind)
    if (text := number(value)) == UNKNOWN:
        return text
    if signal == "running":
        return tr("Yes") if value else tr("No")
    return f"{value:.0f}" if signal == "fault" else f"{text} {signal_unit(signal)}".rstrip()


def _name(section: str, key: str) -> str:
    """A database may hold a key that this release does not know."""
    name = texts(section).get(key)
    return tr(name) if name else key.replace("_", " ").capitalize()
