# An invented pump, for trying the tools. No maker sells it.
pump:
  name: Example 100-400
  note: Invented.
  speed: 1750 rpm
  impeller: 360 mm
  min_impeller: 300 mm
  curve: {file: example-100-400.csv}
