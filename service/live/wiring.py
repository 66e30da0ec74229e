"""From a device's points to the signals that they feed, by one version of the site file."""

from collections import defaultdict
from collections.abc import Iterable

from ...collector.mqtt.decoded import Lapse
from ...model.readings import Sample
from ...model.site.schema import Site
from ...model.units import Conversion
from ...storage.spool import Batch, Origin


class Wiring:
    def __init__(self, site: Site) -> None:
        self._routes: dict[str, list[tuple[str, Conversion, Origin]]] = defaultdict(list)
        for device, point, (asset, signal), convert in site.wires():
            max_age = getattr(site.devices[device], "max_age", None) or 0
            self._routes[device].append((point, convert, Origin(*asset, signal, device, max_age)))

    def add_to(self, batch: Batch, samples: Iterable[Sample]) -> None:
        for sample in samples:
            device, time, values = sample
            lapse = isinstance(sample, Lapse)
            for point, convert, origin in self._routes.get(device, ()):
                if point in values:
                    # A reading holds until the next, so one that holds for an instant ends the one before.
                    source = origin._replace(max_age=1) if lapse else origin
                    batch.setdefault(source, []).append((time, convert(values[point])))
