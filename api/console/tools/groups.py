"""The groups of fields that several tools have."""

from typing import Any

from ....model.language import tr
from ....service.labels import signal_name
from ..visits import Visit
from .sheets import Field, Group


def pipe_fields() -> list[Field]:
    return [
        Field("length", tr("Pipe's length"), "m"),
        Field("diameter", tr("Bore"), "mm"),
        Field("c", tr("Hazen–Williams C")),
        Field("roughness", tr("Or roughness"), "mm"),
        Field("k", tr("Fittings' ΣK")),
    ]


def system_groups() -> list[Group]:
    statics = [
        Field("system.static_head.0", tr("Static head"), "pressure"),
        Field("system.static_head.1", tr("And its highest"), "pressure"),
    ]
    point = [
        Field("system.point.flow", tr("A known flow"), "flow"),
        Field("system.point.head", tr("The head at it"), "pressure"),
    ]
    suction = [
        Field("suction.level", tr("Water over the inlet"), "m"),
        Field("suction.altitude", tr("Altitude"), "m"),
        Field("suction.water_temperature", signal_name("temperature"), "°C"),
    ]
    return [
        Group(tr("System"), [*statics, *point]),
        Group(tr("Pipes, in place of a known flow"), rows=("system.pipes", pipe_fields()), folded=True),
        Group(tr("Suction, for NPSH"), suction, ("suction.pipes", pipe_fields()), folded=True),
    ]


def cost_group(visit: Visit, hours: Field) -> Group:
    used = {tariff.currency for versions in visit.site.tariffs.values() for tariff in versions}
    currencies = [("", ""), *((one, one) for one in sorted({"BRL", "EUR", "GBP", "USD", *used} - {""}))]
    fields = [
        hours,
        Field("energy_price", tr("Price of a kWh")),
        Field("currency", tr("Currency"), choices=currencies),
    ]
    return Group(tr("Hours and price"), [*fields, Field("specific_gravity", tr("Specific gravity"))])


def as_typed(given: dict[str, Any]) -> dict[str, Any]:
    """A starting point has one static head, where the form has room for two."""
    if "static_head" not in (system := given.get("system", {})):
        return given
    return given | {"system": system | {"static_head": [system["static_head"]]}}
