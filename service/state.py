"""What stations and pumps are doing now. It is read from the database, so any process can answer."""

from datetime import datetime

from pydantic import BaseModel

from ..model.assessments import Assessment
from ..model.assets import Asset
from ..model.snapshots import Snapshot, StationSnapshot
from ..model.times import SECOND, to_datetime
from ..storage import progress
from .records import station_record
from .workspace import Workspace

_FRESH = 2 * SECOND


class LiveState(BaseModel):
    """Each value is null while it is unknown, as it is once its source has gone silent."""

    running: bool | None = None
    steady: bool = False
    flow_m3_h: float | None = None
    head_m: float | None = None
    power_kw: float | None = None
    reactive_power_kvar: float | None = None
    power_factor: float | None = None
    efficiency: float | None = None
    """Wire to water, while the pump runs steadily."""
    specific_energy_kwh_m3: float | None = None
    catalogue_efficiency: float | None = None
    """Wire to water, at this flow and speed."""
    head_deviation: float | None = None
    """Measured over catalogue, less one; so are the next two."""
    power_deviation: float | None = None
    efficiency_deviation: float | None = None
    flow_share: float | None = None
    """Of best-efficiency flow."""
    speed_ratio: float | None = None
    """To the speed of the curve, or else of the motor."""
    estimated: list[str] = []
    """Which of `flow` and `power` are estimates."""
    signals: dict[str, float] = {}
    """The latest readings, as measured."""
    last_reading: datetime | None = None


class PumpState(BaseModel):
    station: str
    pump: str
    name: str
    live: LiveState
    condition: Assessment


class StationState(BaseModel):
    station: str
    name: str
    peak_hours: bool | None
    live: LiveState
    pumps: list[PumpState]


def live_snapshots(workspace: Workspace, only: str | None = None) -> dict[str, StationSnapshot]:
    """Of the stations whose snapshot is still to be believed."""
    with workspace.database.reading() as connection:
        stored = progress.fresh_snapshots(connection, workspace.clock(), only)
    snapshots = {name: StationSnapshot.model_validate(state) for name, state in stored.items()}
    # On a large site snapshots wait their turn, but whoever looks at one station need not.
    if only in snapshots and workspace.clock() - snapshots[only].time > _FRESH:
        with station_record(workspace, only) as record:
            snapshots[only] = record.snapshot(record.now)
    return snapshots


def assessments(workspace: Workspace, only: str | None = None) -> dict[Asset, Assessment]:
    """Of the pumps that have been analysed."""
    with workspace.database.reading() as connection:
        stored = progress.stored_assessments(connection, only)
    return {asset: Assessment.model_validate(state) for asset, state in stored.items()}


def station_states(workspace: Workspace, only: str | None = None) -> list[StationState]:
    site, snapshots, conditions = (
        workspace.site,
        live_snapshots(workspace, only),
        assessments(workspace, only),
    )
    states = []
    for name in [only] if only else site.stations:
        snapshot = snapshots.get(name)
        assets = snapshot.assets if snapshot else {}
        pumps = [
            PumpState(
                station=name,
                pump=asset.pump,
                name=site.title(asset),
                live=live_state(assets.get(asset.pump)),
                condition=conditions.get(asset) or Assessment(),
            )
            for asset in site.pumps(name)
        ]
        peak = snapshot.peak if snapshot else None
        states.append(
            StationState(
                station=name,
                name=site.title(Asset(name)),
                peak_hours=peak,
                live=live_state(assets.get("")),
                pumps=pumps,
            )
        )
    return states


def pump_state(workspace: Workspace, asset: Asset) -> PumpState:
    return next(pump for pump in station_states(workspace, asset.station)[0].pumps if pump.pump == asset.pump)


def last_known_state(workspace: Workspace, asset: Asset) -> LiveState | None:
    """As it was at the last reading, however long ago. None if there has been none."""
    with station_record(workspace, asset.station) as record:
        own = record.channels(asset) or list(record.readings.channels)
        ends = [extent.end for channel in own if (extent := record.readings.extent(channel))]
        if not ends:
            return None
        then = min(max(ends) - 1, record.now)
        state = live_state(record.snapshot(then).assets.get(asset.pump))
    return state.model_copy(update={"last_reading": to_datetime(then)})


def live_state(snapshot: Snapshot | None) -> LiveState:
    if snapshot is None:
        return LiveState()
    last = snapshot.last_reading and to_datetime(snapshot.last_reading)
    return LiveState.model_validate(
        {
            **snapshot.values,
            "steady": snapshot.steady,
            "estimated": snapshot.estimated,
            "signals": snapshot.signals,
            "last_reading": last,
        }
    )
