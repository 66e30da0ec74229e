"""The database file's size for each value, once live readings have been analysed and folded."""

from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from rig.output import judge, options, show
from rig.plain import NOISY, noisy_readings, write_plain

from pumpwatch.model.assets import Channel
from pumpwatch.model.readings import Series
from pumpwatch.model.times import DAY, HOUR
from support.live import arrive
from support.sites import MONDAY, P1, Bench, one_pump


def folded_size(folder, times, values):
    """An hour at a time, each of which is folded into the block before it. Everything in the file counts."""
    with closing(Bench(folder, one_pump(), now=MONDAY)) as site:
        for start in range(0, len(times), 3600):
            part = slice(start, start + 3600)
            site.clock.now = int(times[part][-1])
            arrive(
                site, {Channel(P1, name): Series.of(times[part], own[part]) for name, own in values.items()}
            )
        site.clock.now += 2 * HOUR
        site.analyse()
    return sum(path.stat().st_size for path in folder.glob("pumpwatch.db*") if path.is_file())


if __name__ == "__main__":
    given = options(__doc__, days=(14, 4))
    print(f"Bytes a value, for {given.days} days of one pump's {len(NOISY)} noisy signals at 1 Hz")
    for kind in ("integer", "float32"):
        times, values = noisy_readings(given.days * DAY, kind)
        with TemporaryDirectory() as folder:
            write_plain(plain := Path(folder) / "plain.db", times, values)
            sizes = plain.stat().st_size, folded_size(Path(folder), times, values)
        theirs, ours = (size / len(times) / len(values) for size in sizes)
        show(f"{kind.capitalize()} registers, a plain row a poll", f"{theirs:.2f}")
        if kind == "integer":
            judge("Integer registers, pumpwatch", f"{ours:.2f}", "at most 2", ours <= 2)
        else:
            show("Float32 registers, pumpwatch", f"{ours:.2f}")
