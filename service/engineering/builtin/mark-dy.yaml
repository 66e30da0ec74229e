pump:
  name: Mark DY
  note: A worked example. Check it against the maker's current catalogue.
  speed: 3500 rpm
  impeller: 179 mm
  curve:
    points:
      - {flow: 60, head: 57, efficiency: 50, npshr: 2.00}
      - {flow: 80, head: 56, efficiency: 60, npshr: 2.01}
      - {flow: 100, head: 55, efficiency: 73, npshr: 2.10}
      - {flow: 120, head: 54, efficiency: 77, npshr: 2.21}
      - {flow: 140, head: 52, efficiency: 81, npshr: 2.46}
      - {flow: 160, head: 49, efficiency: 81, npshr: 2.92}
      - {flow: 180, head: 44, efficiency: 77, npshr: 3.69}
      - {flow: 200, head: 38, efficiency: 73, npshr: 5.13}
