# An invented pump, for trying the tools. No maker sells it.
pump:
  name: Example 50-160
  note: Invented.
  speed: 3500 rpm
  impeller: 165 mm
  min_impeller: 135 mm
  curve:
    points:
      - {flow: 0, head: 50, efficiency: 0}
      - {flow: 25, head: 49, efficiency: 58, npshr: 1.8}
      - {flow: 50, head: 45, efficiency: 74, npshr: 2.4}
      - {flow: 70, head: 38, efficiency: 73, npshr: 3.6}
      - {flow: 85, head: 30, efficiency: 64, npshr: 5.2}
