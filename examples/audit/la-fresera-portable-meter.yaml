# La Fresera well, Honduras, with the flow from a portable meter.
readings:
  flow: 11.6 L/s
  discharge_pressure: 73 psi
  well_depth: 36
  voltage: 426
  current: 46.5
  power: 29
  reactive_power: 18
head:                   # the riser, from the pump to the gauge
  pipes: [{length: 96.4, diameter: 100 mm, c: 140, k: 3.15}]
main:                   # from the gauge to the tank
  lift: 45.3
  pipes: [{length: 1726.6, diameter: 150 mm, c: 140, k: 30.8}]
hours_per_day: 18
energy_price: 0.17
currency: USD
