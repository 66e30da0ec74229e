"""Run the benchmarks one after another: all of them, which takes over an hour, or those that are named."""

import subprocess
import sys
from argparse import ArgumentParser
from pathlib import Path

# Each with what it is given for a quick run.
BENCHMARKS = {
    "cpu_per_poll": ["--quick"],
    "large_site": ["--quick"],
    "mqtt_intake": ["--quick"],
    "disk": ["--quick"],
    "read_month": ["--quick"],
    "metrics": ["--quick"],
    "console": [],
    "import_year": ["1"],
    "diagnosis": ["1"],
}

if __name__ == "__main__":
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(BENCHMARKS))
    parser.add_argument("--quick", action="store_true", help="short runs, whose figures are rough")
    given, failed = parser.parse_args(), []
    if unknown := [name for name in given.names if name not in BENCHMARKS]:
        parser.error(f'there is no benchmark "{unknown[0]}". Choose from {", ".join(BENCHMARKS)}.')
    for name in given.names or BENCHMARKS:
        print(f"\n== {name}", flush=True)
        script = Path(__file__).with_name(f"{name}.py")
        if subprocess.run([sys.executable, "-u", script, *BENCHMARKS[name] * given.quick]).returncode:
            failed.append(name)
    sys.exit(f"These did not finish: {', '.join(failed)}." if failed else 0)
