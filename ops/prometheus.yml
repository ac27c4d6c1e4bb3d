# Prometheus for gateways that have `metrics = ["9422"]` in goldkey.toml.
# docs/monitoring.md describes each metric.
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - prometheus-alerts.yml

scrape_configs:
  - job_name: goldkey
    static_configs:
      - targets: ["127.0.0.1:9422"]
