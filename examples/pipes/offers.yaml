# Which bore for a new main? The prices are made up.
flow: 11.6 L/s
length: 1726.6
c: 140
hours_per_day: 18
energy_price: 0.17
efficiency: 60          # wire to water
currency: USD
offers:                 # a metre, laid
  - {diameter: 80 mm, price: 20}
  - {diameter: 100 mm, price: 25}
  - {diameter: 125 mm, price: 32}
  - {diameter: 150 mm, price: 41}
  - {diameter: 200 mm, price: 62}
