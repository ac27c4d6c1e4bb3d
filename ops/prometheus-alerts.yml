groups:
  - name: goldkey
    rules:
      - alert: GoldkeyDown
        expr: up{job="goldkey"} == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} does not answer."

      - alert: GoldkeyNotReady
        expr: goldkey_ready == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} is not ready. /readyz says why."

      - alert: GoldkeyNotSaving
        expr: goldkey_saving_failing == 1
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "Sessions in {{ $labels.instance }} would not survive a restart. See the log."

      - alert: GoldkeyReloadRefused
        expr: goldkey_last_reload_refused == 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} refused its new files, and may not survive a restart. See the log."

      - alert: GoldkeySlowEcho
        expr: >
          histogram_quantile(0.99, sum by (instance, le) (rate(goldkey_echo_seconds_bucket[5m]))) > 0.05
          or
          histogram_quantile(0.99, sum by (instance, le) (rate(goldkey_scheduling_delay_seconds_bucket[5m]))) > 0.05
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "One key in a hundred waits over 50 ms in {{ $labels.instance }}. Check its load."

      - alert: GoldkeyLineErrors
        expr: increase(goldkey_line_errors_total{kind="parity_or_framing"}[15m]) > 10
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.address }} is losing characters. Check its speed, format and cable."

      - alert: GoldkeyLineHeld
        expr: rate(goldkey_xoff_seconds_total{line="serial"}[5m]) > 0.95
        for: 25m
        labels: {severity: info}
        annotations:
          summary: "XOFF has held {{ $labels.address }} for half an hour. Hold Screen may be on."

      - alert: GoldkeyTasksWaiting
        expr: goldkey_server_waiting_tasks > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Tasks keep waiting for {{ $labels.server }}. Raise its MAXIMUM SERVER PROCESSES."

      - alert: GoldkeyServerFailing
        expr: increase(goldkey_server_failures_total[10m]) > 3
        labels: {severity: warning}
        annotations:
          summary: "Calls to {{ $labels.server }} of {{ $labels.application }} are failing. See the log."
