"""What each pump's signals and settings allow, and what the rest would need."""

from collections.abc import Iterator, Mapping
from contextlib import closing
from functools import partial
from pathlib import Path

from pydantic import BaseModel

from ..analytics.cycling_rule import starts_limit
from ..analytics.head import head_method
from ..analytics.main_rule import main_to_check
from ..analytics.metering import CURRENTS, FLOW_SIGNALS, VOLTAGES
from ..analytics.station import StationSetup
from ..model.assets import Asset
from ..model.site.fields import in_effect
from ..model.site.pumps import Head
from ..model.times import ALL_TIME, Clock, Millis, system_clock
from .live.plan import Plan
from .pipeline.facts import Facts
from .workspace import SiteFile

_POWER_NEEDS = "power, an energy counter, drive_output_power, or voltage with current and power_factor"


class Capability(BaseModel):
    name: str
    available: bool
    detail: str
    """How it is worked out, or what it needs."""


class PumpCheck(BaseModel):
    asset: str
    signals: list[str]
    """Wired in the site file, or imported."""
    capabilities: list[Capability]
    notes: list[str]


def check_site(site_file: SiteFile, clock: Clock = system_clock) -> list[PumpCheck]:
    """Imported signals count too. It makes no database where there is none."""
    site = site_file.read()
    Plan(site, None)  # refuses addresses and certificates that the service could not use
    address = site_file.database_address(site)
    if not isinstance(address, Path) or address.exists():
        with closing(site_file.open_database(address)) as database, database.reading() as connection:
            setups = [Facts.load(connection, name).setup(connection, site, name) for name in site.stations]
    else:
        wired = [wire.channel for wire in site.wires()]
        setups = [
            StationSetup(
                site, name, {channel: ALL_TIME for channel in wired if channel.asset.station == name}
            )
            for name in site.stations
        ]
    return [_PumpChecker(setup, asset, clock()).result() for setup in setups for asset in setup.pumps]


def _given(name: str, how: str | None, needs: Mapping[str, object]) -> Capability:
    missing = [need for need, there in needs.items() if not there]
    return Capability(
        name=name, available=not missing, detail=f"needs {'; '.join(missing)}" if missing else how or ""
    )


class _PumpChecker:
    def __init__(self, setup: StationSetup, asset: Asset, now: Millis) -> None:
        self._setup, self._asset, self._pump = setup, asset, setup.pump(asset)
        self._head = in_effect(self._pump.head, setup.site.zone, now) or Head()
        self._method = head_method(self._head, self._has)
        self._stated_curve = in_effect(self._pump.curve, setup.site.zone, now)
        self._curve = setup.curve_at(asset, now)
        self._tariff = in_effect(setup.site.tariff(asset.station), setup.site.zone, now)

    def result(self) -> PumpCheck:
        signals = [channel.signal for channel in self._setup.fitted if channel.asset == self._asset]
        capabilities = list(self._capabilities())
        return PumpCheck(
            asset=str(self._asset), signals=signals, capabilities=capabilities, notes=list(self._notes())
        )

    def _capabilities(self) -> Iterator[Capability]:
        power, head = self._power(self._asset) or self._shared("power"), self._how_head()
        flow = metered_flow = self._flow(self._asset) or self._shared("flow")
        if not flow and self._curve and (head or (power and self._curve.has_power)):
            flow = "estimated from the curve, where that is steep enough"
        yield _given("energy", power, {_POWER_NEEDS: power})
        yield _given("volume", flow, {"flow, or a volume counter": flow})
        yield _given("head", head, {"discharge_pressure, head, or a suction and a discharge level": head})
        yield _given("efficiency", "wire to water", {"flow": flow, "head": head, "power": power})
        yield _given("specific energy", "kWh/m³", {"flow": flow, "power": power})

        state = self._has("running", "frequency", "speed", *CURRENTS) or power or metered_flow
        yield _given(
            "run hours and starts", self._how_running(), {"running, power, frequency or flow": state}
        )
        reactive = self._has("reactive_power", "reactive_energy", "power_factor")
        yield _given(
            "power factor", "over any range", {"power": power, "reactive_power or power_factor": reactive}
        )
        peak = self._tariff and any(map(self._tariff.is_peak, self._tariff.periods))
        yield _given(
            "peak-hour use", "by the station's tariff", {"power": power, "a tariff with a peak period": peak}
        )

        speed = not self._setup.has_drive(self._asset) or self._has("frequency", "speed")
        comparable = {"flow": metered_flow, "head or power": head or power, "frequency or speed": speed}
        scaled = self._curve or not self._stated_curve or not speed
        curve = {"a curve": self._stated_curve, "motor.frequency or motor.speed": scaled}
        yield _given("curve deviation", "at the present speed", comparable | curve)
        yield _given("diagnosis", "after about 30 steady running hours", comparable)
        yield from self._engineering_rules(metered_flow)

    def _engineering_rules(self, flow: object) -> Iterator[Capability]:
        setup, asset = self._setup, self._asset
        limit = starts_limit(setup, asset)
        wanted = "running, power or current; and alarms.short_cycling.above, or motor.power without a drive"
        yield _given("short cycling", f"over {limit} starts an hour", {wanted: limit})
        gauge = {"suction_pressure": self._has("suction_pressure")}
        npshr = {"a curve with npshr": self._curve and self._curve.has_npsh}
        yield _given("NPSH margin", "by the suction gauge", {"flow": flow} | gauge | npshr)
        main = {"main.pipes, and head from discharge_pressure": main_to_check(setup, asset)}
        yield _given("gauge against the main", "at the station's flow", {"flow": flow} | main)

    def _has(self, *signals: str) -> bool:
        return self._setup.has(self._asset, *signals)

    def _power(self, asset: Asset) -> str | None:
        has = partial(self._setup.has, asset)
        sources = {
            "from power": has("power"),
            "from the energy counter": has("energy"),
            "estimated from volts, amps and power factor": has(*VOLTAGES)
            and has(*CURRENTS)
            and has("power_factor"),
            "estimated from the drive's output, with typical losses": has("drive_output_power"),
        }
        return next((how for how, there in sources.items() if there), None)

    def _flow(self, asset: Asset) -> str | None:
        if self._setup.has(asset, "flow"):
            return "from flow"
        return "from the volume counter" if self._setup.has(asset, *FLOW_SIGNALS) else None

    def _shared(self, quantity: str) -> str | None:
        meter = self._power if quantity == "power" else self._flow
        if not meter(self._setup.asset):
            return None
        if len(self._setup.pumps) == 1:
            return "from the station's meter"
        sharing = [asset for asset in self._setup.pumps if not meter(asset)]
        tell_running = (
            "running",
            "frequency",
            "speed",
            "power",
            "drive_output_power",
            *CURRENTS,
            *FLOW_SIGNALS,
        )
        if len(sharing) > 1 and not all(self._setup.has(asset, *tell_running) for asset in sharing):
            return None
        return "a share of the station's meter, estimated unless it runs alone"

    def _how_head(self) -> str | None:
        outlet, inlet = self._method
        if not self._method.complete:
            return None
        sides = {None: outlet, "well_depth": f"{outlet} + well_depth"}.get(inlet, f"{outlet} − {inlet}")
        return f"{sides} + pipe losses" if self._head.pipes else sides

    def _how_running(self) -> str:
        if self._has("running"):
            return "from running"
        if self._power(self._asset):
            return f"from power above {'3% of rated' if self._pump.motor.power else '10% of usual'}"
        return "from speed, current or flow"

    def _notes(self) -> Iterator[str]:
        outlet, inlet = self._method
        if outlet == "discharge_pressure" and inlet is None:
            yield "There is no suction_pressure, so it counts as zero."
            if self._has("suction_level") or self._head.suction_level is not None:
                yield "To use suction_level instead, give head.gauge_height, above the level's datum."
        if outlet == "discharge_level" and inlet and not self._head.pipes:
            yield (
                "Head comes from levels with no pipes described, so it and efficiency read low, "
                "and the catalogue raises no alarm on them."
            )
        if self._curve and not self._curve.has_power:
            yield "The curve has no efficiency or power, so only head is compared with it."
        if self._setup.has(self._setup.asset, *FLOW_SIGNALS, "power", "energy") and not (
            self._shared("flow") or self._shared("power") or self._flow(self._asset)
        ):
            yield "To share the station's meter, every pump needs a signal that tells whether it runs."
