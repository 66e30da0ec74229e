"""Whose rows are imported, where a column names each row's station or pump."""

from collections import defaultdict

from ...model.errors import InputError
from ...model.language import tr
from .cells import fold, listed
from .controls import TARGET
from .offers import Offer
from .options import ReadOptions
from .pump_names import known_pump, mentions_pump


def asset_owners(offers: list[Offer], options: ReadOptions, where: str) -> dict[str, str]:
    """For each of the file's assets that is imported, its pump, or "" for the target itself."""
    assets = list(dict.fromkeys(offer.asset for offer in offers))
    if not any(assets):
        return {"": ""}
    owners = _of_station(assets, options) if options.pumps else _of_pump(assets, options.target)
    if not owners:
        target = f'"{options.target}"' if options.target else tr("the target")
        raise InputError(
            tr(
                "{where}: the file holds {assets}, and it is not clear which of that is {target}. Give "
                "{control} an asset of the same name, or keep only one asset's rows.",
                control=TARGET.named(),
                where=where,
                assets=listed(assets),
                target=target,
            )
        )
    return owners


def _of_pump(assets: list[str], target: str) -> dict[str, str]:
    own = assets if len(assets) == 1 else [asset for asset in assets if fold(asset) == fold(target)]
    station, _, pump = target.partition("/")
    if not own and pump:
        paths = {asset: asset.rpartition("/") for asset in assets}
        own = [
            asset
            for asset, (place, _, name) in paths.items()
            if fold(place) in ("", fold(station)) and known_pump(name, [pump])
        ]
    return {own[0]: ""} if len(own) == 1 else {}


def _of_station(assets: list[str], options: ReadOptions) -> dict[str, str]:
    station = fold(options.target)
    by_station: defaultdict[str, dict[str, str]] = defaultdict(dict)
    has_paths = any("/" in asset for asset in assets)
    for asset in assets:
        place, _, name = asset.partition("/")
        if (
            not has_paths
            and fold(asset) != station
            and (not asset or known_pump(asset, options.pumps) or mentions_pump(asset))
        ):
            place, name = station, asset
        owners = by_station[fold(place)]
        if (pump := known_pump(name, options.pumps) if name else "") is not None:
            owners[asset] = pump
    return next(iter(by_station.values())) if len(by_station) == 1 else by_station[station]
