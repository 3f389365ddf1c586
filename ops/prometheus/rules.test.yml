# promtool test rules ops/prometheus/rules.test.yml
rule_files: [rules.yml]
evaluation_interval: 1m

tests:
  - name: A service that stays away alerts, and a restart does not
    interval: 1m
    input_series:
      - series: up{job="emberline-api", instance="api:8080"}
        values: 1 0 1 1 0x5
      - series: up{job="other", instance="other:1"}
        values: 0x10
    alert_rule_test:
      - { eval_time: 3m, alertname: EmberlineDown }
      - eval_time: 7m
        alertname: EmberlineDown
        exp_alerts:
          - exp_labels: { severity: critical, job: emberline-api, instance: 'api:8080' }
            exp_annotations:
              summary: api:8080 does not answer.
      - { eval_time: 7m, alertname: EmberlineNoWorkers }

  - name: A cluster whose last worker has gone alerts
    interval: 1m
    input_series:
      - series: up{job="emberline-worker", instance="a"}
        values: 1x4 stale
      - series: emberline_consumer_lag_messages{stage="ingest"}
        values: 0x10
    alert_rule_test:
      - { eval_time: 4m, alertname: EmberlineNoWorkers }
      - eval_time: 8m
        alertname: EmberlineNoWorkers
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: No worker is running.

  - name: A source alerts an hour after its last good poll
    interval: 1m
    input_series:
      - series: emberline_source_last_success_timestamp_seconds{source="modis"}
        values: 0x70
      - series: emberline_source_last_success_timestamp_seconds{source="hms"}
        values: 0+60x70
    alert_rule_test:
      - { eval_time: 55m, alertname: EmberlineSourceFailing }
      - eval_time: 65m
        alertname: EmberlineSourceFailing
        exp_alerts:
          - exp_labels: { severity: warning, source: modis }
            exp_annotations:
              summary: Polls of modis keep failing.

  - name: A wrong clock alerts after a quarter of an hour
    interval: 1m
    input_series:
      - series: emberline_clock_ahead_seconds
        values: 0x20 259200x20
    alert_rule_test:
      - { eval_time: 20m, alertname: EmberlineClockWrong }
      - eval_time: 40m
        alertname: EmberlineClockWrong
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: The clock is off by 3d 0h 0m 0s.

  - name: A silent satellite alerts after a day, and Landsat after three
    interval: 1m
    input_series:
      - series: emberline_source_age_seconds{source="noaa-20"}
        values: 90000x50
      - series: emberline_source_age_seconds{source="noaa-21"}
        values: 40000x50
      - series: emberline_source_age_seconds{source="landsat"}
        values: 90000x20 345600x30
    alert_rule_test:
      - eval_time: 20m
        alertname: EmberlineSourceStale
        exp_alerts:
          - exp_labels: { severity: warning, source: noaa-20 }
            exp_annotations:
              summary: The newest detection from noaa-20 is 1d 1h 0m 0s old.
      - eval_time: 40m
        alertname: EmberlineSourceStale
        exp_alerts:
          - exp_labels: { severity: warning, source: noaa-20 }
            exp_annotations:
              summary: The newest detection from noaa-20 is 1d 1h 0m 0s old.
          - exp_labels: { severity: warning, source: landsat }
            exp_annotations:
              summary: The newest detection from landsat is 4d 0h 0m 0s old.

  - name: A stuck stage alerts once however many report it, and a burst does not
    interval: 1m
    input_series:
      - series: emberline_consumer_lag_messages{stage="tracker", instance="a"}
        values: 3x20
      - series: emberline_consumer_lag_messages{stage="tracker", instance="b"}
        values: 3x20
      - series: emberline_consumer_lag_messages{stage="ingest", instance="a"}
        values: 9000x8 0 9000x10
    alert_rule_test:
      - { eval_time: 10m, alertname: EmberlineLagging }
      - eval_time: 16m
        alertname: EmberlineLagging
        exp_alerts:
          - exp_labels: { severity: critical, stage: tracker }
            exp_annotations:
              summary: The tracker stage has not caught up for 15 minutes.

  - name: A long rebuild alerts
    interval: 1m
    input_series:
      - series: emberline_rebuilding
        values: 0 1x8 0x5
    alert_rule_test:
      - { eval_time: 4m, alertname: EmberlineRebuilding }
      - eval_time: 8m
        alertname: EmberlineRebuilding
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: Redis is behind the topics, so the API refuses to answer.
      - { eval_time: 12m, alertname: EmberlineRebuilding }

  - name: A rejected row alerts for an hour, and other outcomes never do
    interval: 1m
    input_series:
      - series: emberline_rows_total{outcome="rejected"}
        values: 0x10 1x70
      - series: emberline_rows_total{outcome="duplicate"}
        values: 0+500x80
    alert_rule_test:
      - { eval_time: 9m, alertname: EmberlineDeadLetters }
      - eval_time: 15m
        alertname: EmberlineDeadLetters
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: Rows were rejected in the last hour.
      - { eval_time: 75m, alertname: EmberlineDeadLetters }

  - name: Retries alert after 15 minutes, and giving up alerts at once
    interval: 1m
    input_series:
      - series: emberline_outbox_oldest_seconds{channel="desk"}
        values: 0+60x20
      - series: emberline_deliveries_total{channel="desk", outcome="failed"}
        values: 0+1x20
      - series: emberline_deliveries_total{channel="mail", outcome="refused"}
        values: 0x11 1x9
    alert_rule_test:
      - { eval_time: 10m, alertname: EmberlineDeliveriesFailing }
      - { eval_time: 10m, alertname: EmberlineDeliveriesLost }
      - eval_time: 17m
        alertname: EmberlineDeliveriesFailing
        exp_alerts:
          - exp_labels: { severity: critical, channel: desk }
            exp_annotations:
              summary: A fire alert has waited over 15 minutes for desk.
      - eval_time: 13m
        alertname: EmberlineDeliveriesLost
        exp_alerts:
          - exp_labels: { severity: critical, channel: mail }
            exp_annotations:
              summary: A fire alert for mail was given up in the last hour.

  - name: Lasting server errors alert, and users' mistakes do not
    interval: 1m
    input_series:
      - series: emberline_http_request_duration_seconds_count{status="400"}
        values: 0+9x40
      - series: emberline_http_request_duration_seconds_count{status="503"}
        values: 0x20 1+1x20
    alert_rule_test:
      - { eval_time: 20m, alertname: EmberlineRequestsFailing }
      - eval_time: 35m
        alertname: EmberlineRequestsFailing
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: The API keeps answering with server errors.
