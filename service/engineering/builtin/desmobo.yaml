# The worked example of the DESMOBO method: Bier et al., Irriga 9(3), 2004.
engine:
  name: DESMOBO
  fit:
    efficiency: [-4.793e-8, -2.048e-6, 7.648e-8, 1.4e-4, 1.314e-3, 0.01029]
    full_load_torque: [423.9587088, -0.12727681, 1.72411e-4, -5.0582e-8]
    min_speed: 1000 rpm
    max_speed: 2800 rpm
  governed_speed: 2400 rpm
  free_speed: 2594 rpm
  heating_value: 42.6 MJ/kg
