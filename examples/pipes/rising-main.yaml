# A made-up lift from a sump to a tank.
flow: 42
static_head: 42.5
ageing: 20%
suction_pipes:
  - {length: 6, diameter: 150 mm, c: 120, fittings: [foot_valve, bend_90, reducer]}
pipes:
  - length: 250
    diameter: 100 mm
    roughness: 0.05 mm
    fittings: {check_valve: 1, gate_valve: 1, bend_90: 4, exit: 1}
