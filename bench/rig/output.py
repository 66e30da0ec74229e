"""Options in, and figures out."""

from argparse import ArgumentParser, RawDescriptionHelpFormatter


def options(description, **defaults):
    """Each default is a pair: that of a full run, and that of a quick one."""
    parser = ArgumentParser(description=description, formatter_class=RawDescriptionHelpFormatter)
    parser.add_argument("--quick", action="store_true", help="a short run, whose figures are rough")
    for name, (full, quick) in defaults.items():
        parser.add_argument(f"--{name}", type=int, help=f"{full:,}, or {quick:,} if quick")
    given = parser.parse_args()
    for name, pair in defaults.items():
        if getattr(given, name) is None:
            setattr(given, name, pair[given.quick])
    return given


def show(label, figure):
    print(f"  {label:<52}{figure}", flush=True)


def judge(label, figure, target, met):
    show(label, f"{figure:<14}target: {target}, {'met' if met else 'MISSED'}")
