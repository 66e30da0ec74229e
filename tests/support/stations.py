"""Site files in which each device feeds one pump: by default that of the same name, at one station."""


def polled(server, unit=1, **keys):
    points = {"power": {"holding": 0}, "flow": {"holding": 1}}
    return {"modbus": server.url, "unit_id": unit, "every": "10s", "timeout": "5s", "points": points} | keys


def published(broker, topic, **keys):
    return {"mqtt": broker.url, "topic": topic, "points": {"power": {"path": "power"}}} | keys


def station_of(**devices):
    pumps = {
        name: {"signals": {point: f"{name}.{point}" for point in device["points"]}}
        for name, device in devices.items()
    }
    return {"timezone": "UTC", "devices": devices, "stations": {"north": {"pumps": pumps}}}


def stations_of(**devices):
    """Here each device feeds a station of the same name, which has one pump."""
    pumps = station_of(**devices)["stations"]["north"]["pumps"]
    stations = {name: {"pumps": {"p1": pump}} for name, pump in pumps.items()}
    return {"timezone": "UTC", "devices": devices, "stations": stations}
