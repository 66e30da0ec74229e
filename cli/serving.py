"""The commands that run until they are stopped: `demo`, `run` and `simulate`."""

import gc
import logging
from pathlib import Path
from typing import Annotated

import typer

from ..model.errors import InputError
from .options import SitePath, opened
from .output import complain, say

commands = typer.Typer()

Port = Annotated[
    int, typer.Option(min=0, max=65535, metavar="N", help="For the console, the API and metrics.")
]


@commands.command()
def demo(port: Port = 8000) -> None:
    """Watch a simulated utility, which has a month of history and one worn pump."""
    from contextlib import AsyncExitStack
    from tempfile import TemporaryDirectory

    from ..api.server import address_of, listen, serve
    from ..simulators.player import Player
    from .demo import Demo
    from .lifetime import in_background, interruptible, run_until_stopped

    _log_to_standard_error()
    with (
        interruptible(),
        listen("127.0.0.1", port) as socket,
        TemporaryDirectory(prefix="pumpwatch-") as folder,
    ):
        complain("Simulating a month of history...")
        utility = Demo(Path(folder))
        workspace = utility.workspace

        async def start(running: AsyncExitStack) -> None:
            player = await running.enter_async_context(Player(workspace.site, utility.plant, workspace.clock))
            await running.enter_async_context(in_background(utility.play(player)))
            utility.monitor = await running.enter_async_context(serve(workspace, socket, demo=utility))
            say(f"The demo is at {address_of(socket)} (simulated). Ctrl-C stops it.")
            say(f"Meanwhile, try: pumpwatch advise {workspace.site_file.path}")

        run_until_stopped(start)
        workspace.close()


@commands.command()
def run(
    site: SitePath,
    host: Annotated[str, typer.Option(metavar="H", help="The address to listen on.")] = "127.0.0.1",
    port: Port = 8000,
    stations: Annotated[str | None, typer.Option(metavar="A,B", help="Collect for these alone.")] = None,
    tls_cert: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Serve HTTPS with this PEM chain.")
    ] = None,
    tls_key: Annotated[Path | None, typer.Option(metavar="FILE", help="If it is not in that file.")] = None,
    allow_host: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A name that a proxy serves it under. Repeat it.")
    ] = None,
    proxy: Annotated[
        list[str] | None, typer.Option(metavar="ADDRESS", help="Trust X-Forwarded-For from here. Repeat it.")
    ] = None,
) -> None:
    """Collect, analyse, raise alarms, and serve the console, the API and metrics.

    A changed site file is taken up within seconds, or at once on SIGHUP.
    """
    import asyncio
    from contextlib import AsyncExitStack
    from functools import partial

    from .lifetime import interruptible, on_hangup, run_until_stopped

    on_hangup(lambda: None)  # ahead of the slow imports; what changes meanwhile is seen anyway
    from ..api.server import Exposure, address_of, is_loopback, listen, serve

    _log_to_standard_error()
    gc.set_threshold(20_000)  # a round of polls makes thousands of objects, and keeps none
    with interruptible(), opened(site) as workspace, listen(host, port) as socket:
        exposure = Exposure(tls_cert, tls_key, tuple(allow_host or ()), tuple(proxy or ()))
        chosen = None if stations is None else [name.strip() for name in stations.split(",")]

        async def start(running: AsyncExitStack) -> None:
            monitor = await running.enter_async_context(serve(workspace, socket, chosen, exposure))
            on_hangup(partial(asyncio.get_running_loop().call_soon_threadsafe, monitor.reloader.asked.set))
            running.callback(on_hangup, lambda: None)
            _spare_from_collection()
            say(f"pumpwatch is at {address_of(socket, tls=bool(tls_cert))}")
            if not (is_loopback(socket) or tls_cert or proxy):
                complain("Passwords cross the network unencrypted. Give --tls-cert, or put a proxy in front.")

        run_until_stopped(start)


@commands.command()
def simulate(
    site: SitePath,
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed gives the same plant.")] = 0,
    fault: Annotated[
        list[str] | None, typer.Option(metavar="ASSET:FAULT", help="Like north/p1:wear,after=10min,ramp=1h.")
    ] = None,
) -> None:
    """Play the site's devices on loopback, over real Modbus and MQTT."""
    from contextlib import AsyncExitStack

    from ..model.times import system_clock
    from ..service.workspace import SiteFile
    from ..simulators.faults import parse_fault
    from ..simulators.plant import Plant
    from ..simulators.playable import playable
    from ..simulators.player import Player
    from .lifetime import in_background, interruptible, run_until_stopped

    _log_to_standard_error()
    with interruptible():
        settings, now = SiteFile(site).read(), system_clock()
        plant = Plant(settings, start=now, seed=seed)
        for text in fault or ():
            plant.inject(parse_fault(text, settings, now))
        played, left_out = playable(settings)
        for name, reason in left_out.items():
            complain(f'The device "{name}" is not played: the simulator {reason}.')
        if left_out and not played.devices:
            raise InputError("None of this site's devices can be played.")

        async def start(running: AsyncExitStack) -> None:
            player = await running.enter_async_context(Player(played, plant, system_clock))
            await running.enter_async_context(in_background(player.run()))
            say("\n  ".join(["Playing a simulated plant. Ctrl-C stops it.", *player.addresses]))

        run_until_stopped(start)


def _spare_from_collection() -> None:
    """The libraries and the site stay for good, and each full collection would walk them while polls wait."""
    gc.collect()
    gc.freeze()


def _log_to_standard_error() -> None:
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s", datefmt="%Y-%m-%dT%H:%M:%S%z")
    logging.getLogger("pumpwatch").setLevel(logging.INFO)
