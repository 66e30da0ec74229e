# What the baseline shows, and why it may show nothing.
alarms:
  frozen: >-
    {who}: the {signals} reading has stood at exactly {value} while the pump ran, so the sensor or its link
    is frozen. Efficiency cannot be judged until it is mended. Check it against a portable instrument.
  incredible: >-
    {who} shows an efficiency of {efficiency:.0%}, which no pump reaches. A meter, its unit or a head setting
    is wrong. Check each against a portable instrument.
  recurring_loss: >-
    {who} loses head within a run (by up to {sag:.0%}) and regains it after a stop. Rags, debris or trapped
    air do this. Check the screens; shorter runs or a backflush may help.

faults:
  leakage:
    likely: wear, with about {size:.0%} of the flow leaking back inside the pump
    check: Check the wear rings.
  fouling:
    likely: deposits or a blockage in the pump
    check: Check the impeller, the strainer and the suction for cavitation.
  erosion:
    likely: a worn or damaged impeller
    check: Check the impeller, and that it turns at full speed.
  drag:
    likely: drag in the motor, bearings or coupling
    check: Check the bearings, the alignment and the supply voltage.
  power_meter:
    likely: the power meter, reading {size:+.0%}
    check: Check its current transformers against a clamp meter.
  flow_meter:
    likely: the flow meter, reading {size:+.0%}
    check: Check it against a portable meter, or time the tank's filling.
  some_meter:
    likely: a meter, its unit or its scale, since no pump gives such readings
    check: Check the units and scales that are set, and then each meter against a portable instrument.
  outlet_gauge:
    likely: the discharge gauge, reading {size:+.1f pressure}
    check: Check it against a test gauge.
  inlet_gauge:
    likely: the suction gauge or level sensor, reading {size:+.1f pressure}
    check: Check it against a test gauge or a dip.
  system_more:
    likely: a throttled valve, a fouled main or a higher delivery level
    check: Check the valves, air valves and levels.
  system_less:
    likely: a burst main, an opened valve or a lower delivery level
    check: Check the main, the bypass and the levels.
  unseen_inlet:
    likely: the water level or pressure at the inlet, which is not measured, changing by {size:+.1f pressure}
    check: Measure it.
  inlet:
    likely: a fall in the water level, or a clogged intake
    check: Check the level of the well or reservoir, and the strainer.

# With the field test that settles whether a rival is the true cause.
rivals:
  leakage: wear (measure the head against a closed valve)
  fouling: a blockage (open the pump's inspection cover)
  erosion: a worn impeller (measure the head against a closed valve, with a test gauge)
  drag: drag (feel the bearings, and turn the shaft by hand)
  power_meter: the power meter (a portable power meter tells the two apart)
  flow_meter: the flow meter (a portable flow meter tells the two apart)
  outlet_gauge: the discharge gauge (a test gauge tells the two apart)
  inlet_gauge: the suction gauge (a test gauge or a dip tells the two apart)
  system: a change in the main (compare the pressure at its far end)
  unseen_inlet: a change at the inlet, which is not measured (measure it)
  inlet: a fall in the water level (dip it)

ended_by:
  diagnosis: A diagnosis has taken its place.
  overhaul: It ended with an overhaul.
  chosen: It ended when a new baseline was accepted.
  settings: It ended when a new curve or head setting took effect.
  sensors: It ended when the pump's sensors changed.

cannot_judge:
  no_flow_meter: it has no flow meter
  no_speed: its drive's frequency or speed is not measured
  no_head_or_power: neither its head nor its power is known
  learning: it is still learning, with {hours} of 30 steady running hours
  speed_outside: it runs at a speed that the baseline has not seen
  flow_outside: it runs at a flow that the baseline has not seen
  scattered: its readings scatter too widely for a change to show
  incomplete: readings were missing in its latest running hour
