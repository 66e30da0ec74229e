# The names of things, by their keys.
signals:
  flow: Flow
  suction_pressure: Suction pressure
  discharge_pressure: Discharge pressure
  head: Head
  suction_level: Suction level
  discharge_level: Discharge level
  well_depth: Well depth
  zone_pressure: Zone pressure
  critical_pressure: Critical pressure
  frequency: Frequency
  speed: Speed
  running: Running
  fault: Fault
  power: Power
  drive_output_power: Drive output power
  reactive_power: Reactive power
  power_factor: Power factor
  voltage: Voltage
  voltage_l1: Voltage L1
  voltage_l2: Voltage L2
  voltage_l3: Voltage L3
  current: Current
  current_l1: Current L1
  current_l2: Current L2
  current_l3: Current L3
  energy: Energy
  reactive_energy: Reactive energy
  volume: Volume
  temperature: Temperature
  vibration: Vibration
  efficiency: Efficiency
  specific_energy: Specific energy

rules:
  diagnosis: Diagnosis
  recurring_loss: Recurring loss
  efficiency_drop: Efficiency drop
  off_curve: Off curve
  flow_range: Flow range
  low_power_factor: Low power factor
  peak_hours: Peak hours
  demand: Demand
  no_flow: No flow
  drive_fault: Drive fault
  overload: Overload
  voltage_unbalance: Voltage unbalance
  backflow: Backflow
  low_pressure: Low pressure
  night_flow: Night flow
  no_data: No data
  npsh_margin: NPSH margin
  short_cycling: Short cycling
  main_mismatch: Main mismatch
  limit: Limit
  database: Database

causes:
  pump: Pump
  drivetrain: Drivetrain
  system: System
  instrument: Instrument

priorities:
  low: Low
  medium: Medium
  high: High

states:
  unacknowledged: Unacknowledged
  acknowledged: Acknowledged
  returned_unacknowledged: Returned unacknowledged
  normal: Normal
  shelved: Shelved
  suppressed: Suppressed
  out_of_service: Out of service
  withdrawn: Withdrawn

events:
  raised: Raised
  cleared: Cleared
  reopened: Reopened
  relabelled: New cause
  withdrawn: Withdrawn
  reinstated: Reinstated
  notified: Notified
  acknowledged: Acknowledged
  shelved: Shelved
  unshelved: Unshelved
  comment: Comment

decisions:
  correction: Correction
  overhaul: Overhaul
  baseline_period: Baseline from a period
  baseline_readings: Baseline from readings
  out_of_service: Out of service
  scheme: Pressure scheme

periods:
  peak: Peak
  off_peak: Off peak
  all: All hours

periods_in_sentences:
  peak: peak
  off_peak: off-peak

charges:
  energy: Energy
  demand: Demand
  demand_overrun: Demand overrun
  reactive_energy: Reactive energy
  reactive_demand: Reactive demand
  surcharge: Surcharge

verdicts:
  saves: Saves
  no_effect: No effect
  under_pressure: Pressure too low
  inconclusive: Inconclusive

roles:
  metrics: Metrics
  viewer: Viewer
  operator: Operator
  admin: Admin

actions:
  sign_in: Signed in
  wrong_password: Gave a wrong name or password
  acknowledge: Acknowledged the alarm
  shelve: Shelved the alarm
  unshelve: Unshelved the alarm
  comment: Commented on the alarm
  take_out_of_service: Took out of service
  return_to_service: Returned to service
  record_overhaul: Recorded an overhaul
  accept_baseline: &baseline Accepted a baseline
  accept_period: *baseline
  accept_readings: *baseline
  correct: Corrected a meter
  undo_decision: Undid the decision
  save_scheme: Saved the scheme
  add_step: Added a step to the scheme
  remove_scheme: Removed the scheme
  import_file: Imported a file
  undo_import: Undid the import
  restore: Restored the backup
  expire: Deleted expired readings
  add_account: Added the account
  remove_account: Removed the account
  set_role: Changed the role
  set_password: Set the password
  change_own_password: Changed their own password
  add_token: Made the token
  revoke_token: Revoked the token
