# A district's pressure and leaks, by alarm code.
alarms:
  low_pressure: >-
    {who}: the critical point has {pressure:.1f pressure} of pressure, under its minimum of {minimum:g pressure}. Check the
    set point and the pumps, then look for a burst or a closed valve, then check the logger.
  night_flow: >-
    {who}: minimum night flow has been about {flow:.1f flow} lately, where {usual:.1f flow} is usual.
    If that is a new leak, it loses about {per_day:,.0f} m³ a day. Rule out an open boundary valve and a large
    night user, then search for it.

ended_by:
  new_night_flow: It ended when that flow had lasted four weeks, and now counts as usual.
