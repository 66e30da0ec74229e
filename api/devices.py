"""Device health."""

from fastapi import APIRouter

from ..service.device_status import DeviceStatus, device_status, device_statuses
from .dependencies import Running

router = APIRouter(tags=["devices"])


@router.get("/devices")
def list_devices(monitor: Running) -> list[DeviceStatus]:
    """Every device that feeds a signal, whichever worker reads it, as it is doing now."""
    return device_statuses(monitor)


@router.get("/devices/{device}")
def get_device(monitor: Running, device: str) -> DeviceStatus:
    return device_status(monitor, device)
