# docs/operations.md says what to do about each alert. Gauges that come from shared state are reported by
# several processes, so they are merged with max; counters are summed.
groups:
  - name: emberline
    rules:
      - alert: EmberlineDown
        expr: up{job=~"emberline-.+"} == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.instance }} does not answer.'

      # A stopped worker leaves the list of targets, so it never shows as down. Only a cluster reports lag.
      - alert: EmberlineNoWorkers
        expr: absent(up{job="emberline-worker"} == 1) and on () emberline_consumer_lag_messages
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: No worker is running.

      - alert: EmberlineSourceFailing
        expr: time() - max by (source) (emberline_source_last_success_timestamp_seconds) > 45 * 60
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: Polls of {{ $labels.source }} keep failing.

      # Landsat sees a narrow strip, and may find no fire for days. Alaska has none for months.
      - alert: EmberlineSourceStale
        expr: >
          max by (source) (emberline_source_age_seconds{source!~"landsat|goes-18-alaska"}) > 24 * 3600
          or max by (source) (emberline_source_age_seconds{source="landsat"}) > 72 * 3600
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: The newest detection from {{ $labels.source }} is {{ $value | humanizeDuration }} old.

      - alert: EmberlineClockWrong
        expr: max(abs(emberline_clock_ahead_seconds)) > 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: The clock is off by {{ $value | humanizeDuration }}.

      - alert: EmberlineLagging
        expr: max by (stage) (emberline_consumer_lag_messages) > 0
        for: 15m
        labels: { severity: critical }
        annotations:
          summary: The {{ $labels.stage }} stage has not caught up for 15 minutes.

      - alert: EmberlineRebuilding
        expr: max(emberline_rebuilding) == 1
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: Redis is behind the topics, so the API refuses to answer.

      - alert: EmberlineDeadLetters
        expr: sum(increase(emberline_rows_total{outcome="rejected"}[1h])) > 0
        labels: { severity: warning }
        annotations:
          summary: Rows were rejected in the last hour.

      - alert: EmberlineDeliveriesFailing
        expr: max by (channel) (emberline_outbox_oldest_seconds) > 15 * 60
        labels: { severity: critical }
        annotations:
          summary: A fire alert has waited over 15 minutes for {{ $labels.channel }}.

      - alert: EmberlineDeliveriesLost
        expr: sum by (channel) (increase(emberline_deliveries_total{outcome=~"refused|expired"}[1h])) > 0
        labels: { severity: critical }
        annotations:
          summary: A fire alert for {{ $labels.channel }} was given up in the last hour.

      - alert: EmberlineRequestsFailing
        expr: sum(rate(emberline_http_request_duration_seconds_count{status=~"5.."}[5m])) > 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: The API keeps answering with server errors.
