"""The CPU time to read all of a pump's month at 1 Hz into arrays, beside a plain table with a row a poll."""

import time
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from rig.output import judge, options, show
from rig.plain import NOISY, noisy_readings, read_plain, write_plain

from pumpwatch.model.assets import Channel
from pumpwatch.model.readings import Series
from pumpwatch.model.times import DAY, Span
from pumpwatch.service.history.importing import store
from pumpwatch.service.records import station_record
from support.sites import MONDAY, P1, Bench, one_pump


def best_of_three(work):
    """The file is in the system's cache for both, which favours the larger one."""
    took = []
    for _ in range(3):
        began = time.process_time()
        result = work()
        took.append(time.process_time() - began)
    return min(took), result


def read_blocks(site, span):
    with station_record(site, P1.station) as record:
        return record.readings.read(record.channels(P1), span)


if __name__ == "__main__":
    given = options(__doc__, days=(30, 5))
    print(f"Reading {given.days} days of one pump's {len(NOISY)} signals at 1 Hz")
    (times, values), span = noisy_readings(given.days * DAY), Span(MONDAY, MONDAY + given.days * DAY)
    with TemporaryDirectory() as folder, closing(Bench(Path(folder), one_pump())) as site:
        write_plain(plain := Path(folder) / "plain.db", times, values)
        store(site, "month", P1, [{Channel(P1, name): Series.of(times, own) for name, own in values.items()}])
        theirs, rows = best_of_three(lambda: read_plain(plain, span))
        ours, series = best_of_three(lambda: read_blocks(site, span))
    if not all(np.array_equal(rows[name], series[Channel(P1, name)].values) for name in NOISY):
        raise SystemExit("The two do not hold the same values.")
    show("A plain row a poll", f"{theirs * 1000:,.0f} ms")
    show("pumpwatch", f"{ours * 1000:,.0f} ms")
    judge("Times faster", f"{theirs / ours:.1f}", "at least 5", theirs >= 5 * ours)
