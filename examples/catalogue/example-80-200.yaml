# An invented pump, for trying the tools. No maker sells it.
pump:
  name: Example 80-200
  note: Invented.
  speed: 3500 rpm
  impeller: 200 mm
  min_impeller: 165 mm
  curve:
    points:
      - {flow: 0, head: 70, efficiency: 0}
      - {flow: 50, head: 69, efficiency: 52, npshr: 1.9}
      - {flow: 90, head: 66.5, efficiency: 73, npshr: 2.2}
      - {flow: 130, head: 61.5, efficiency: 82, npshr: 2.9}
      - {flow: 160, head: 56, efficiency: 83, npshr: 3.8}
      - {flow: 190, head: 48, efficiency: 78, npshr: 5.4}
