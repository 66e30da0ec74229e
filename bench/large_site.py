"""Whether one process keeps up with a large site, and in how much memory."""

from statistics import median

from rig.output import judge, options, show
from rig.service import fleet_with_a_past, settled
from rig.watching import watch

# Between the second quarter of the run and the last.
FLAT = 0.03

if __name__ == "__main__":
    given = options(__doc__, pumps=(2000, 2000), seconds=(1200, 60), days=(0, 0))
    print(f"{given.pumps:,} pumps at 1 Hz for {given.seconds:,} s, with {given.days} days of history")
    with fleet_with_a_past(given.pumps, given.days) as (site, devices), settled(site) as service:
        seen = watch(service, devices, given.seconds)
    most, quarter = max(seen.megabytes), len(seen.megabytes) // 4
    early, late = median(seen.megabytes[quarter : 2 * quarter]), median(seen.megabytes[-quarter:])
    seen.judge_polls()
    judge("Most memory", f"{most:.0f} MB", "under 500", most < 500)
    growth = late / early - 1
    judge(
        f"Its growth, from {early:.0f} to {late:.0f} MB", f"{growth:+.1%}", f"under {FLAT:.0%}", growth < FLAT
    )
    show("CPU", f"{seen.cpu_seconds / given.seconds:.0%} of a core")
    seen.show_delays()
