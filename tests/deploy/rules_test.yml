# For `promtool test rules`. Each value of a series is a minute.
rule_files: [../../deploy/prometheus/rules.yml]
evaluation_interval: 1m

tests:
  - name: a restart is no alert, and a death is one, until it is back
    interval: 1m
    input_series:
      - {series: 'up{job="pumpwatch", instance="a"}', values: 1 0 1 1 0x9 1}
      - {series: 'up{job="other", instance="b"}', values: 1x15}
    promql_expr_test:
      - {expr: &firing 'count by (alertname, instance) (ALERTS{alertstate="firing", severity!="none"})', eval_time: 2m}
      - {expr: *firing, eval_time: 5m}
      - {expr: *firing, eval_time: 6m, exp_samples: &down [{labels: '{alertname="PumpwatchDown"}', value: 1}]}
      - {expr: *firing, eval_time: 13m, exp_samples: *down}
      - {expr: *firing, eval_time: 14m}

  - name: a target that is missing counts as dead, and the heartbeat goes on
    interval: 1m
    promql_expr_test:
      - {expr: *firing, eval_time: 2m, exp_samples: *down}
      - expr: count by (alertname) (ALERTS{alertstate="firing", severity="none"})
        eval_time: 2m
        exp_samples: [{labels: '{alertname="PumpwatchHeartbeat"}', value: 1}]

  - name: one of two workers dies, and later the other
    interval: 1m
    input_series:
      - {series: 'up{job="pumpwatch", instance="a"}', values: 1 0x20}
      - {series: 'up{job="pumpwatch", instance="b"}', values: 1x9 0x10}
    promql_expr_test:
      - {expr: *firing, eval_time: 5m}
      - {expr: *firing, eval_time: 6m, exp_samples: [{labels: '{alertname="PumpwatchWorkerDown", instance="a"}', value: 1}]}
      - {expr: *firing, eval_time: 12m, exp_samples: *down}

  - name: a part fails for a moment, and later for good
    interval: 1m
    input_series:
      - {series: 'up{job="pumpwatch", instance="a"}', values: 1x20}
      - {series: 'pumpwatch_healthy{job="pumpwatch", instance="a"}', values: 0 0 0 1 0x10}
    promql_expr_test:
      - {expr: *firing, eval_time: 8m}
    alert_rule_test:
      - alertname: PumpwatchUnhealthy
        eval_time: 9m
        exp_alerts:
          - exp_labels: {severity: critical, job: pumpwatch, instance: a}
            exp_annotations:
              summary: A part of pumpwatch on a does not work.
              description: /healthz names the part, and the log says why.

  - name: it is up at each scrape, but has started again before each
    interval: 1m
    input_series:
      - {series: 'up{job="pumpwatch", instance="a"}', values: 1x10}
      - {series: 'process_start_time_seconds{job="pumpwatch", instance="a"}', values: 0+60x10}
    promql_expr_test:
      - {expr: *firing, eval_time: 4m}
      - {expr: *firing, eval_time: 5m, exp_samples: [{labels: '{alertname="PumpwatchRestarting", instance="a"}', value: 1}]}

  - name: a takeover is no alert, and a station that nobody takes is one, however many workers see it
    interval: 1m
    input_series:
      - {series: 'up{job="pumpwatch", instance="a"}', values: 1x10}
      - {series: 'pumpwatch_station_watched{job="pumpwatch", instance="a", station="north"}', values: 1 0 1 1 0x6}
      - {series: 'pumpwatch_station_watched{job="pumpwatch", instance="b", station="north"}', values: 1 0 1 1 0x6}
    promql_expr_test:
      - {expr: *firing, eval_time: 5m}
      - {expr: *firing, eval_time: 6m, exp_samples: [{labels: '{alertname="PumpwatchStationUnwatched"}', value: 1}]}
