"""A site with its database: what every use case starts from."""

import os
from collections.abc import Mapping
from pathlib import Path

from ..collector import profiles
from ..model.errors import InputError
from ..model.language import tr
from ..model.site.loading import load_site
from ..model.site.mqtt import MqttDevice
from ..model.site.schema import Site
from ..model.times import ALL_TIME, Clock, Span, parse_time, system_clock
from ..storage.address import Address, parse_address
from ..storage.database import Database


class SiteFile:
    """A site file and the curve and profile files that it names."""

    def __init__(self, path: Path, environment: Mapping[str, str] = os.environ) -> None:
        self.path = path
        self.environment = environment
        self._versions: dict[Path, object] = {}

    def read(self) -> Site:
        self._versions = {}
        self._watch(self.path)
        site = load_site(
            self.path,
            environment=self.environment,
            profiles=profiles.FOLDER,
            read_curve=self._read_curve,
            on_profile=self._watch,
        )
        placed = {
            name: device.model_copy(update={"tls": device.tls.beside(self.path.absolute().parent)})
            for name, device in site.devices.items()
            if isinstance(device, MqttDevice) and device.tls
        }
        return site.model_copy(update={"devices": site.devices | placed}) if placed else site

    def database_address(self, site: Site) -> Address:
        # A path typed in the environment is relative to where it was typed.
        override = self.environment.get("PUMPWATCH_DATABASE")
        return parse_address(override, Path()) if override else parse_address(site.database, self.path.parent)

    def open_database(self, address: Address) -> Database:
        state = self.environment.get("PUMPWATCH_STATE") or self.path.parent / "pumpwatch-state"
        return Database(address, Path(state).absolute())

    def spool_path(self, database: Database) -> Path:
        if not (folder := self.environment.get("PUMPWATCH_SPOOL")):
            return database.beside("spool")
        if not Path(folder).is_dir():
            raise InputError(f"PUMPWATCH_SPOOL names {folder}, which is not a folder. Make it first.")
        return Path(folder).absolute() / f"pumpwatch-{database.identity}.spool"

    def changes(self) -> dict[Path, object]:
        """The files that have changed since they were read, each with a mark of its present version."""
        return {path: now for path, read in self._versions.items() if (now := _version(path)) != read}

    def _watch(self, path: Path) -> None:
        self._versions[path] = _version(path)

    def _read_curve(self, path: Path) -> list[dict[str, float]]:
        from ..collector.files import read_curve

        self._watch(path)
        return read_curve(path)


class Workspace:
    def __init__(self, site_file: SiteFile, clock: Clock = system_clock) -> None:
        self.site_file = site_file
        self.site = site_file.read()
        self.clock = clock
        self.database = site_file.open_database(site_file.database_address(self.site))

    def span(self, start: str | None, end: str | None) -> Span:
        """A range as users write it. An end that is left out is open."""
        span = Span(
            parse_time(start, self.site.zone) if start else ALL_TIME.start,
            parse_time(end, self.site.zone) if end else ALL_TIME.end,
        )
        if start and end and span.end <= span.start:
            raise InputError(
                tr(
                    'The range ends at or before its start: from "{start}" to "{end}". Its end is not '
                    "included.",
                    start=start,
                    end=end,
                )
            )
        return span.cut_to(ALL_TIME)

    def close(self) -> None:
        self.database.close()


def _version(path: Path) -> object:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size
