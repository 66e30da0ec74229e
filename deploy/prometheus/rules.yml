# What pumpwatch cannot say for itself. It tells of pumps and devices on its own, so they are not repeated here.
groups:
  - name: pumpwatch
    rules:
      - alert: PumpwatchDown
        expr: absent(up{job="pumpwatch"} == 1)
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: pumpwatch does not answer, so the pumps may be unwatched.
          description: It has stopped, cannot read its database, or refuses the token. Prometheus's targets say which.

      - alert: PumpwatchWorkerDown
        expr: up{job="pumpwatch"} == 0 and on (job) up == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: The worker {{ $labels.instance }} does not answer, though another does.
          description: Its stations are unwatched unless a standby has taken them.

      - alert: PumpwatchStationUnwatched
        expr: max by (station) (pumpwatch_station_watched{job="pumpwatch"}) == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: No worker is watching {{ $labels.station }}, so it raises no alarms.
          description: Its worker has died with no standby, or hangs, or no worker lists it in --stations.

      - alert: PumpwatchUnhealthy
        expr: pumpwatch_healthy == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: A part of pumpwatch on {{ $labels.instance }} does not work.
          description: /healthz names the part, and the log says why.

      - alert: PumpwatchRestarting
        expr: changes(process_start_time_seconds{job="pumpwatch"}[30m]) >= 5
        labels: {severity: warning}
        annotations:
          summary: pumpwatch on {{ $labels.instance }} keeps restarting.
          description: Read its log, and see whether the machine has run out of memory.

      - alert: PumpwatchHeartbeat
        expr: vector(1)
        labels: {severity: none}
        annotations:
          summary: This always fires. Send it to a service elsewhere that calls when it stops, as it does if this machine dies.
