global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [rules.yml]

alerting:
  alertmanagers:
    - static_configs:
        - targets: [] # nobody is told of an alert until this names an Alertmanager, like alerts.example:9093

scrape_configs:
  - job_name: pumpwatch
    authorization: {credentials_file: /run/secrets/metrics_token}
    static_configs:
      - targets: ["pumpwatch:8000"] # every worker and standby
