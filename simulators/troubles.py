"""A station's faults, as functions of time."""

import numpy as np

from ..model.assets import Asset
from ..model.readings import Flags, Floats, Times
from .faults import Fault


class Troubles:
    def __init__(self) -> None:
        self._faults: list[Fault] = []
        self.changes = 0

    def add(self, fault: Fault, in_place_of: Fault | None = None) -> None:
        self._faults = [*(one for one in self._faults if one is not in_place_of), fault]
        self.changes += 1

    def striking(self, kind: str, asset: Asset, signal: str | None = None) -> list[Fault]:
        def strikes(fault: Fault) -> bool:
            if fault.signal:
                return (fault.asset, fault.signal) == (asset, signal)
            return fault.asset.contains(asset)

        return [fault for fault in self._faults if fault.kind == kind and strikes(fault)]

    def size(
        self, kind: str, asset: Asset, times: Times, signal: str | None = None, hour: Floats | float = 0
    ) -> Floats:
        """The sum of the faults of one kind, each as far as it has grown. `hour` is by the site's clock."""
        total = np.zeros(len(times))
        for fault in self.striking(kind, asset, signal):
            grown = np.minimum((times - fault.start) / fault.ramp, 1) if fault.ramp else 1
            first, last = fault.hours or (0, 24)
            today = (hour - first) % 24 < ((last - first) % 24 or 24)
            total += fault.full_size * grown * during(fault, times) * today
        return total

    def present(self, kind: str, asset: Asset, times: Times, signal: str | None = None) -> Flags:
        found = np.zeros(len(times), bool)
        for fault in self.striking(kind, asset, signal):
            found |= during(fault, times)
        return found

    def code(self, pump: Asset, times: Times) -> Floats:
        """What the pump's drive reports: the code of a trip, or else 0."""
        codes = np.zeros(len(times))
        for fault in self.striking("trip", pump):
            codes[during(fault, times)] = round(fault.full_size)
        return codes

    def edges(self) -> Times:
        """Every instant at which a fault starts or ends."""
        edges = (edge for fault in self._faults for edge in (fault.start, fault.end))
        return np.array([edge for edge in edges if edge is not None], np.int64)


def during(fault: Fault, times: Times) -> Flags:
    begun = times >= fault.start
    return begun if fault.end is None else begun & (times < fault.end)
