# An invented lift station: two pumps fill a tank whose level moves by 5 m.
pumps:
  - {model: Mark DY, count: 2, motor: {power: 37}}
arrangement: parallel
system:
  static_head: [35, 40]
  pipes:
    - {length: 1200, diameter: 250 mm, c: 130, fittings: {bend_90: 4, check_valve: 1, exit: 1}}
suction:
  level: -2
  altitude: 760
  water_temperature: 25
  pipes:
    - {length: 6, diameter: 200 mm, fittings: [foot_valve, bend_90]}
wanted_flow: 70 L/s
hours_per_year: 6000
energy_price: 0.69
currency: BRL
