# How each line of a bill comes about: by its kind or, for a surcharge, by its unit.
workings:
  energy: "{quantity} kWh × {price}"
  demand: "{quantity} kW × {price}{share}; measured {measured}, contracted {against}"
  demand_overrun: "{quantity} kW × {price}{share}; measured {measured}, past the tolerance on {against}"
  reactive_energy: "{quantity} kWh × {price}; each hour's kWh × (limit / power factor − 1)"
  reactive_demand: "{quantity} kW × {price}{share}; kW × limit / power factor was {measured}, over the billed {against}"
  kWh: "{quantity} kWh × {price}"
  month: "{price} a month{share}"
  money: "{percent} of {quantity}"

bill_notes:
  no_power: There are no readings of power in this month, so the bill is unknown.
  gaps: The readings have gaps. Nothing is added for them, so the true bill is higher.
  estimated: Power is in part estimated rather than metered.
  begins_late: The tariff takes effect within this month, and the time before that is not priced.
  unpriced: A period has no energy_price, so its energy is left out.
  no_reactive: Reactive power is not known for all of the energy, so reactive charges may be missing.
  coarse: Energy is read too seldom to show when it was used, so the split by period and the demand are only means.
  unsigned: >-
    Meters use the sign of power_factor for different things, so it is taken as lagging, and charges for capacitive
    nights are missing. Measure reactive_power to include them.
  in_progress: The month is not over. Energy is as used so far, and demand is charged for the whole month.
  no_taxes: Taxes and surcharges are excluded. Add them to the tariff as "surcharges".
  some_taxes: Taxes and surcharges are excluded, except for those listed.

# What to do, and what its figure rests on.
measures:
  contracted_demand:
    title: Contract {proposal} in place of {present}.
    assumptions:
      - These readings show the whole year's demand. The highest was {highest}, and no room is kept above it.
      - The distributor allows it. A minimum, or a period of notice, may apply.
  tariff:
    title: Move to the tariff "{tariff}"{contract}.
    assumptions:
      - &same_load The load stays as it is. The saving comes on top of what the best contract on the present tariff saves.
      - The station qualifies for that tariff.
  market:
    title: Buy on the free market, as "{tariff}"{contract}.
    assumptions:
      - *same_load
      - The station qualifies, with a demand of {demand:,.0f} kW. Check that first, as the threshold has been 500 kW.
  peak_shifting:
    title: Pump {moved:,.0f} m³ a day less in peak hours, which is {share:.0%} of it{contract}.
    assumptions:
      - "{tank:,.0f} m³ of storage is full when peak hours begin, and may be drawn down in them."
      - The same energy is used in other hours, with no higher demand than they already have.
  fixed_capacitors:
    title: Fit {kvar:,.3g} kvar of capacitors, to reach a power factor of {limit:.2f}.
    assumptions:
      - They can stay switched in, since no night of these readings would have turned too capacitive.
  switched_capacitors:
    title: Fit {kvar:,.3g} kvar of capacitors that switch with the pumps, to reach a power factor of {limit:.2f}.
    assumptions:
      - Left in while the pumps rest, they would turn the nights capacitive.
  stepped_capacitors:
    title: Fit an automatic bank of {kvar:,.3g} kvar, to reach a power factor of {limit:.2f}.
    assumptions:
      - Its steps follow the load. One step of this size would turn the nights capacitive.
  pump_order:
    title: "Run the pumps in this order: {order}."
    assumptions:
      - "At like head, in kWh/m³: {figures}."
      - A pump is swapped only for an idle one of about its flow, which was free to run. The meters are right.
  overhaul:
    title: "Overhaul it: it uses {kwh_per_day:,.0f} kWh a day more than at its baseline."
    assumptions:
      - The diagnosis (#{alarm}, {cause}) is right, and the work brings the pump back to its baseline.
      - A portable power meter has confirmed it, if the extra power is the only sign.
      - It goes on running as many hours as lately, and gets no worse.
  below_minimum:
    title: "Overhaul or replace it: it is {efficiency:.0%} efficient, and the recommended minimum is {target:.0%}."
    assumptions:
      - The meters and the head settings are right. Confirm them with portable instruments first.
      - The new set just meets the minimum, at the same duty. A good one does better.
  offer:
    title: Replace it with the offered set, which draws {offered:,.1f} kW in place of {power:,.1f} kW.
    assumptions:
      - The duty stays the same, for {hours:,.0f} hours a year.
  stated_motor_class:
    title: When the motor is next renewed, choose IE4 ({target:.1%} efficient, against {efficiency:.1%}).
    assumptions: &full_load
      - Losses fall as they do at full load. A motor with less slip turns the pump faster, which can eat the saving.
  assumed_motor_class:
    title: When the motor is next renewed, choose IE4 ({target:.1%} efficient, against {efficiency:.1%} if it is IE2).
    assumptions: *full_load
  motor_size:
    title: "Fit a {size:g} kW motor: this one, of {rated:g} kW, never passes {load:.0%} of its rating."
    assumptions:
      - The readings include the pump's heaviest duty, and 15% is kept in reserve. Losses are typical ones.
  drive:
    title: "Open the valve and fit a drive: the valve takes {loss:.1f pressure}, and {speed:.0%} speed gives the same flow."
    assumptions:
      - The main is as described, with {lift:g} m of static lift that no drive saves, and the gauge is before the valve.
      - The pump follows the shape of its curve, and the drive has typical losses.
  soft_starter:
    title: "Fit a soft starter: it starts up to {starts:.0f} times an hour, and such a motor tolerates {tolerated}."
    assumptions:
      - It starts direct on line now, drawing 6 to 8 times its rated current, {yearly:,.0f} times a year.
      - That saves wear rather than energy, and is priced only by advice.start_cost.

# Why a measure could not be assessed.
lacking:
  readings: needs at least a day of power readings
  tariff: needs a tariff with energy prices
  tariffs: needs advice.tariffs, naming others that the station could be on
  currency: has an alternative tariff in another currency, or without all its energy prices
  tank_volume: needs advice.tank_volume
  flow: needs flow
  reactive: needs reactive_power or power_factor
  reactive_price: needs a tariff with a reactive price
  instrument: waits until the instrument that is diagnosed has been mended or corrected
  efficiency: needs a measured flow, and a head that includes the pipes' losses
  rating: needs motor.power
  main: needs main, a discharge gauge, flow, and a curve with efficiency
  steady_hours: needs two pumps with three steady hours each of flow, head and power, at like heads
