# One pump, whose gateway logs in to the broker as "north" and publishes to north/p1:
#   {"ts": 1740830400, "flow": 140, "pressure": 5.1, "power": 27}
# docs/site-file.md has every key.
timezone: America/Sao_Paulo

devices:
  gateway:
    mqtt: mqtt://mosquitto
    user: pumpwatch
    password: ${BROKER_PASSWORD}
    topic: north/p1
    time: ts
    points:
      flow: {path: flow, unit: m3/h}
      pressure: {path: pressure, unit: bar}
      power: {path: power, unit: kW}

stations:
  north:
    pumps:
      p1:
        signals: {flow: gateway.flow, discharge_pressure: gateway.pressure, power: gateway.power}
