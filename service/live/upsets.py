"""Spots a trip or a sudden change as it is stored, so that its station need not wait for its turn."""

from collections import deque

from ...storage.spool import Batch, Origin

_STATES = ("running", "fault")
_SUDDEN = 0.2
# In the signal's own unit. Any share of a stopped pump's flow is mere noise.
_LEAST_CHANGE = 1
_UNHEARD = (1.0, -1.0)


class Upsets:
    """It only hurries the analysis, so what it misses is found at the station's next turn."""

    def __init__(self) -> None:
        self._calm: dict[Origin, tuple[float, float]] = {}
        self._stations: deque[str] = deque(maxlen=100_000)

    def note(self, batch: Batch) -> None:
        for origin, readings in batch.items():
            low, high = calm = self._calm.get(origin, _UNHEARD)
            for _, value in readings:
                if not low <= value <= high:
                    leeway = 0 if origin.signal in _STATES else max(_SUDDEN * abs(value), _LEAST_CHANGE)
                    low, high = self._calm[origin] = value - leeway, value + leeway
                    if calm is not _UNHEARD or (origin.signal == "fault" and value):
                        self._stations.append(origin.station)

    def take(self) -> set[str]:
        """The stations that have had one since the last call. Safe beside `note`."""
        return {self._stations.popleft() for _ in range(len(self._stations))}
