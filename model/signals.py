"""What can be measured, and the unit that each signal is stored and served in."""

from .errors import InputError, suggestion
from .language import tr

UNITS: dict[str, str] = {
    "flow": "m3/h",
    "suction_pressure": "m",
    "discharge_pressure": "m",
    "head": "m",
    "suction_level": "m",
    "discharge_level": "m",
    "well_depth": "m",
    "zone_pressure": "m",
    "critical_pressure": "m",
    "frequency": "Hz",
    "speed": "rpm",
    "running": "",
    "fault": "",
    "power": "kW",
    "drive_output_power": "kW",
    "reactive_power": "kvar",
    "power_factor": "ratio",
    "voltage": "V",
    "voltage_l1": "V",
    "voltage_l2": "V",
    "voltage_l3": "V",
    "current": "A",
    "current_l1": "A",
    "current_l2": "A",
    "current_l3": "A",
    "energy": "kWh",
    "reactive_energy": "kvarh",
    "volume": "m3",
    "temperature": "°C",
    "vibration": "mm/s",
}

# Each counter, and the signal that it is the running total of.
COUNTERS = {"energy": "power", "reactive_energy": "reactive_power", "volume": "flow"}

# A pump without one of these uses its station's.
INHERITED = (
    "suction_pressure",
    "discharge_pressure",
    "head",
    "suction_level",
    "discharge_level",
    "well_depth",
)


def known_signal(name: str) -> str:
    if name not in UNITS:
        raise InputError(tr('there is no signal "{name}".{hint}', name=name, hint=suggestion(name, UNITS)))
    return name
