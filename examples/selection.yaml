# An invented duty: a worn set that draws 36 kW is to be replaced.
flow: 39 L/s
system:
  static_head: 42.5
  point: {flow: 39 L/s, head: 49}
  ageing: 20%
suction: {level: -3, altitude: 760, water_temperature: 25, pipes: [{length: 6, diameter: 200 mm, k: 2.65}]}
present: {power: 36}
hours_per_year: 7300
energy_price: 0.69
currency: BRL
