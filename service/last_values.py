"""The latest stored value of each point of some devices, however old."""

from collections import defaultdict
from collections.abc import Collection
from datetime import datetime
from typing import NamedTuple

from ..model.assets import Channel
from ..model.site.schema import Wire
from ..model.times import Span, to_datetime
from ..storage.readings import StationReadings
from .state import station_states
from .workspace import Workspace


class LastValue(NamedTuple):
    point: str
    channel: Channel
    value: float | None
    """In the signal's unit."""
    time: datetime | None
    holds: bool
    """Whether it still counts as the present."""


def last_values(workspace: Workspace, devices: Collection[str]) -> dict[str, list[LastValue]]:
    wires: dict[str, list[Wire]] = defaultdict(list)
    for wire in workspace.site.wires():
        if wire.device in devices:
            wires[wire.channel.asset.station].append(wire)
    found: dict[str, list[LastValue]] = {device: [] for device in devices}
    for station, own in wires.items():
        state, after = station_states(workspace, station)[0], workspace.clock() + 1
        live = {"": state.live} | {pump.pump: pump.live for pump in state.pumps}
        with workspace.database.reading() as connection:
            latest = StationReadings(connection, station).read(
                [wire.channel for wire in own], Span(after, after), 1
            )
        for device, point, channel, _ in own:
            value = time = None
            if channel in latest and latest[channel].times[0] < after:
                value, time = float(latest[channel].values[0]), to_datetime(latest[channel].times[0])
            holds = channel.signal in live[channel.asset.pump].signals
            found[device].append(LastValue(point, channel, value, time, holds))
    return found
