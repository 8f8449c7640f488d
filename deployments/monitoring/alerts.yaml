# Prometheus rules for every application whose job has "alpa" in its name. docs/monitoring.md says what to do for each.
groups:
  - name: alpa
    rules:
      - alert: AlpaNoOwner
        # The hour's memory catches an application whose targets have all gone.
        expr: |
          group by (namespace, job) (last_over_time(up{job=~".*alpa.*"}[1h]))
            unless sum by (namespace, job) (alpa_shards{state="running"}) > 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "No worker of {{ $labels.job }} is processing input."

      - alert: AlpaWaiting
        expr: alpa_ready == 0 unless ignoring (state) alpa_state{state="restoring"} == 1
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} is waiting for Kafka or the Schema Registry; its /readyz says why."

      - alert: AlpaStalled
        # An idle worker makes no commits, so their age counts only with lag.
        expr: |
          time() - alpa_last_commit_timestamp_seconds > 120
            and sum without (topic, partition) (alpa_lag_records) > 0
            unless alpa_ready == 0
        for: 3m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} has input left, and has stopped committing."

      - alert: AlpaFallingBehind
        # More than a minute's work is left, and more than ten minutes ago.
        expr: |
          sum by (namespace, job) (alpa_lag_records) > 60 * sum by (namespace, job) (rate(alpa_records_total[5m]))
            and sum by (namespace, job) (alpa_lag_records) > sum by (namespace, job) (alpa_lag_records offset 10m)
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.job }} is {{ $value | humanize }} records behind, and input arrives faster than it is applied."

      - alert: AlpaWorkerDown
        expr: up{job=~".*alpa.*"} == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Prometheus cannot scrape {{ $labels.instance }}."

      - alert: AlpaWorkerRestarting
        expr: changes(process_start_time_seconds{job=~".*alpa.*"}[30m]) > 3
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has restarted {{ $value }} times in 30 minutes."

      - alert: AlpaRestoreSlow
        expr: alpa_shards{state="restoring"} > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has been restoring for 15 minutes."

      - alert: AlpaStandbyBehind
        expr: alpa_restore_remaining_records > 1000 unless ignoring (state) alpa_state{state="restoring"} == 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} does not keep up with the journal, so a takeover would be slow."

      - alert: AlpaTransactionsFailing
        # One failure is an ordinary takeover.
        expr: sum by (namespace, job) (increase(alpa_transactions_total{result="failed"}[15m])) > 3
        labels: {severity: warning}
        annotations:
          summary: "Transactions of {{ $labels.job }} keep failing."

      - alert: AlpaBadRecords
        expr: |
          sum by (namespace, job) (rate(alpa_records_total{result!="applied"}[15m]))
            / sum by (namespace, job) (rate(alpa_records_total[15m])) > 0.01
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.job }} refuses {{ $value | humanizePercentage }} of its input."

      - alert: AlpaCheckpointsFailing
        expr: |
          increase(alpa_checkpoints_total{result="failed"}[1h]) > 0
            unless ignoring (result) increase(alpa_checkpoints_total{result="saved"}[1h]) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} cannot save checkpoints to its disk."

      - alert: AlpaStateTopicGrowing
        expr: |
          increase(alpa_state_topic_checkpoints_total{result="failed"}[1h]) > 0
            unless ignoring (result) increase(alpa_state_topic_checkpoints_total{result="saved"}[1h]) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} cannot shorten the state topic."

      - alert: AlpaMemoryNearLimit
        # The heap at its lowest is what garbage collection cannot free. A checkpoint needs room on top.
        expr: min_over_time(go_memstats_heap_alloc_bytes{job=~".*alpa.*"}[10m]) / go_gc_gomemlimit_bytes > 0.7
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} holds {{ $value | humanizePercentage }} of its GOMEMLIMIT."
