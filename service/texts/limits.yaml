# Plain limits, by alarm code.
alarms:
  no_flow: >-
    {who} is running with no flow ({flow:.1f flow}). Check for lost prime, a closed valve, a blocked or
    uncovered foot valve, or a dead flow meter.
  drive_fault: >-
    {who}: the drive reports fault {fault}. Look the code up in the drive's manual.
  peak_hours: >-
    {who} is running in peak hours ("{period}"). Stop it if the storage allows.
  demand: >-
    {who} is heading for a demand of {demand:.0f} kW in this quarter of an hour, against {contract:g} kW
    contracted for "{period}". Stop or slow a pump now.
  overload: >-
    {who}: the motor is at {load:.0f}% of its rating. Check for too much flow, rubbing, overspeed or low
    voltage.
  voltage_unbalance: >-
    {who}: the supply voltage is {unbalance:.1f}% out of balance (limit {limit:g}%), which overheats motors.
    Check fuses, connections and the supply.
  limit_above: >-
    {who}: {signal} is {value}, above the limit of {limit}.
  limit_below: >-
    {who}: {signal} is {value}, below the limit of {limit}.
  low_power_factor: >-
    {who} has a power factor of {power_factor:.2f}, under {limit:.2f}. Check the capacitors, and whether the
    motor is too large for its load.
  low_power_factor_leading: >-
    {who} has a leading power factor of {power_factor:.2f}, under {limit:.2f}. Too many capacitors are
    switched in.
  backflow: >-
    {who} is stopped, yet {flow:.1f flow} runs back through it. Check the check valve.
  efficiency_below_catalogue: >-
    {who} has an efficiency of {efficiency:.0%}, where its catalogue curve gives {expected_efficiency:.0%} at
    this flow and speed. Check the curve and the head settings, then the meters, then the pump.
  efficiency_below_baseline: >-
    {who} has an efficiency of {efficiency:.0%}, where its baseline gives {expected_efficiency:.0%} at this
    flow and speed. Check the meters, then the pump.
  off_curve: >-
    {who} is off its catalogue curve: {head:.1f pressure} of head is {head_change:+.0%} from it at this flow and
    speed. Check the curve and the head settings, then the gauges, then the impeller.
  flow_low: >-
    {who} runs at {flow:.0f flow}, under its allowed {limit:.0f flow} at this speed, which wears bearings and
    seals. Check for a throttled valve; if demand is this low, a smaller pump would suit.
  flow_high: >-
    {who} runs at {flow:.0f flow}, over its allowed {limit:.0f flow} at this speed, which risks cavitation and
    overload. Check for a burst main or an open bypass.
