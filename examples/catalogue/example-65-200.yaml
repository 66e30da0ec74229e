# An invented pump, for trying the tools. No maker sells it.
pump:
  name: Example 65-200
  note: Invented.
  speed: 3500 rpm
  impeller: 195 mm
  min_impeller: 165 mm
  curve:
    points:
      - {flow: 0, head: 72, efficiency: 0}
      - {flow: 40, head: 71, efficiency: 58, npshr: 2.2}
      - {flow: 80, head: 66, efficiency: 76, npshr: 3.1}
      - {flow: 110, head: 60, efficiency: 79, npshr: 4.4}
      - {flow: 140, head: 52, efficiency: 75, npshr: 6.3}
      - {flow: 155, head: 46, efficiency: 70, npshr: 7.6}
