"""`probe mqtt`."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..model.errors import InputError
from .options import AsJson
from .output import complain, print_json, say

if TYPE_CHECKING:
    from ..collector.mqtt.survey import Sighting
    from ..model.site.mqtt import Subscription

_MOST_LINES = 60
_LONGEST_TEXT = 100


def mqtt(
    address: Annotated[
        str, typer.Argument(metavar="BROKER", help="Like mqtt://192.0.2.10 or mqtts://user@192.0.2.10:8883.")
    ],
    topic: Annotated[str, typer.Option("--topic", metavar="TOPIC", help="May hold + and #.")] = "#",
    count: Annotated[int | None, typer.Option(min=1, metavar="N", help="Stop after N messages.")] = None,
    wait: Annotated[str | None, typer.Option(metavar="TIME", help="Stop after this long, like 30s.")] = None,
    ca: Annotated[Path | None, typer.Option(metavar="FILE", help="The broker's authority, in PEM.")] = None,
    certificate: Annotated[Path | None, typer.Option(metavar="FILE", help="A client certificate.")] = None,
    key: Annotated[Path | None, typer.Option(metavar="FILE", help="Its key.")] = None,
    as_json: AsJson = False,
) -> None:
    """Show a broker's topics, and the paths and values in them, as they arrive.

    A password can be given in PUMPWATCH_MQTT_PASSWORD, and that of a key in PUMPWATCH_KEY_PASSWORD.
    """
    import threading

    from ..collector.mqtt.survey import Survey
    from ..model.times import DAY, SECOND, parse_duration, system_clock
    from .lifetime import interruptible

    subscription = _subscription(address, topic, {"ca": ca, "certificate": certificate, "key": key})
    length = None if wait is None else parse_duration(wait)
    if length is not None and not 0 < length <= 7 * DAY:
        raise InputError("--wait must be more than nothing, and 7 days at most.")
    arrived, kept = 0, []

    def show(sighting: "Sighting") -> None:
        nonlocal arrived
        if arrived != count:
            arrived += 1
            (kept.append if as_json else _print)(sighting)
        if arrived == count:
            survey.end()

    survey = Survey(subscription, show, system_clock)
    if length:
        timer = threading.Timer(length / SECOND, survey.end)
        timer.daemon = True
        timer.start()
    with interruptible():
        complain(f'Listening to "{topic}" on {subscription.endpoint}. Ctrl-C stops it.')
        survey.run()
    if as_json:
        print_json(kept)
    if not arrived:
        raise InputError("Nothing arrived. Check the topic, and that this user may read it.")


def _subscription(address: str, topic: str, files: dict[str, Path | None]) -> "Subscription":
    from pydantic import ValidationError

    from ..model.site.explaining import reason_of
    from ..model.site.mqtt import Subscription

    tls = files | {"key_password": os.environ.get("PUMPWATCH_KEY_PASSWORD") if files["certificate"] else None}
    given = {"mqtt": address, "topic": topic, "password": os.environ.get("PUMPWATCH_MQTT_PASSWORD")}
    try:
        return Subscription.model_validate(given | {"tls": tls if any(files.values()) else None})
    except ValidationError as error:
        raise InputError(f"Cannot probe: {reason_of(error.errors()[0])}") from None


def _print(sighting: "Sighting") -> None:
    remarks = [f"format: {sighting.format}"] * (sighting.format != "json") + ["retained"] * sighting.retained
    lines = [sighting.topic + (f"  ({', '.join(remarks)})" if remarks else "")]
    shown = list(sighting.values.items())[:_MOST_LINES]
    width = max((len(path) for path, _ in shown), default=0)
    for path, value in shown:
        text = f'"{value[:_LONGEST_TEXT]}"' if isinstance(value, str) else "null" if value is None else value
        lines.append(f"{path:<{width}}  {text}{'  (a time)' * (path in sighting.times)}")
    if left_out := len(sighting.values) - len(shown):
        lines.append(f"and {left_out} more, which --json shows")
    say("\n  ".join([*lines, sighting.note] if sighting.note else lines))
