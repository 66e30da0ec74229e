"""Any worker stores a post. The one that holds the station must hear of it, or it would raise no_data."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping

from ....collector.health import DeviceHealth
from ....collector.mqtt.decoded import Lapse
from ....model.readings import Sample
from ....model.times import MINUTE, Millis
from ....storage import relayed
from ....storage.relayed import Post
from ...workspace import Workspace
from ..arrivals import Arrivals

# A post is committed a while after its arrival, which is by another machine's clock.
_OVERLAP = 2 * MINUTE


class PostRelay:
    def __init__(self, workspace: Workspace, arrivals: Arrivals) -> None:
        self._workspace, self._arrivals = workspace, arrivals
        self._read_to: Millis = 0

    def tell(self, device: str, samples: Iterable[Sample], arrival: Millis) -> None:
        times: dict[str, list[Millis]] = defaultdict(list)
        for sample in samples:
            for point in () if isinstance(sample, Lapse) else sample.values:
                times[point].append(sample.time)
        if posts := [Post(device, point, arrival, min(own), max(own)) for point, own in times.items()]:
            with self._workspace.database.writing(patience=3) as connection:
                relayed.note_posts(connection, device, posts)

    def hear(self, devices: Collection[str], health: Mapping[str, DeviceHealth]) -> None:
        """As if the posts had come here."""
        if not devices:
            return
        now = self._workspace.clock()
        with self._workspace.database.reading() as connection:
            posts = relayed.posts_since(connection, self._read_to - _OVERLAP)
        self._read_to = now
        for device, point, arrival, first, last in posts:
            rhythm = self._arrivals.rhythms.get((device, point))
            if device in devices and (rhythm is None or arrival > rhythm.heard):
                self._arrivals.note([Sample(device, time, {point: 0}) for time in (first, last)], arrival)
                if arrival > (health[device].last_seen or 0):
                    health[device].last_seen = arrival
                    health[device].count(None)
