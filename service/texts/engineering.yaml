# The engineering tools' checks on live readings, by alarm code.
alarms:
  short_cycling: >-
    {who} started {starts} times within an hour, and its motor should start no more than {limit}. That
    overheats it. Check the air in the pressure vessel, the gap between the start and stop settings, and the
    check valve.
  npsh_margin: >-
    {who} risks cavitation: NPSH available is {available:.1f pressure}, and at {flow:.0f flow} it needs at
    least {required:.1f pressure} plus a margin of {margin:.1f pressure}. Check the suction level, the
    strainer and the suction valve; until then, slow the pump or throttle its discharge.
  main_mismatch_low: >-
    {who}: the discharge gauge reads {gauge:.1f pressure}, but the main should take {expected:.1f pressure} to
    carry {flow:.1f flow}. Check whether the flow meter reads high, against a portable one; then the gauge, a
    burst or an open branch, and the main's description.
  main_mismatch_high: >-
    {who}: the discharge gauge reads {gauge:.1f pressure}, but the main should take only
    {expected:.1f pressure} to carry {flow:.1f flow}. Check for a throttled valve, trapped air or a fouled
    main; then the flow meter, the gauge and the main's description. If a valve is throttled on purpose, switch
    main_mismatch off for this pump.
  main_mismatch_wasteful: >-
    {who}: the discharge gauge reads {gauge:.1f pressure}, but the main should take only
    {expected:.1f pressure} to carry {flow:.1f flow}. If a throttled valve, trapped air or a fouled main takes the
    rest, that wastes about {wasted:,.1f} kW. Otherwise check the flow meter, the gauge and the main's description.
    If a valve is throttled on purpose, switch main_mismatch off for this pump.
