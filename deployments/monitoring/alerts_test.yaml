# promtool test rules alerts_test.yaml.
# Each case lists all that fires, so it also shows that the other alerts keep quiet.
rule_files: [alerts.yaml]

tests:
  - name: an owner that has been idle for a day, its standby, and another program that is down
    interval: 1m
    input_series:
      - {series: 'up{job="alpa",instance="a"}', values: 1x90}
      - {series: 'alpa_ready{job="alpa",instance="a"}', values: 1x90}
      - {series: 'alpa_shards{job="alpa",instance="a",state="running"}', values: 1x90}
      - {series: 'alpa_lag_records{job="alpa",instance="a",topic="t",partition="0"}', values: 0x90}
      - {series: 'alpa_last_commit_timestamp_seconds{job="alpa",instance="a"}', values: -86400x90}
      - {series: 'alpa_records_total{job="alpa",instance="a",result="applied"}', values: 500x90}
      - {series: 'alpa_records_total{job="alpa",instance="a",result="dead_letter"}', values: 90x90}
      - {series: 'go_memstats_heap_alloc_bytes{job="alpa",instance="a"}', values: 9e9x90}
      - {series: 'go_gc_gomemlimit_bytes{job="alpa",instance="a"}', values: 9.223372036854776e18x90}
      - {series: 'up{job="alpa",instance="b"}', values: 1x90}
      - {series: 'alpa_ready{job="alpa",instance="b"}', values: 1x90}
      - {series: 'alpa_shards{job="alpa",instance="b",state="running"}', values: 0x90}
      - {series: 'alpa_shards{job="alpa",instance="b",state="standby"}', values: 1x90}
      - {series: 'alpa_shards{job="alpa",instance="b",state="restoring"}', values: 0x90}
      - {series: 'alpa_last_commit_timestamp_seconds{job="alpa",instance="b"}', values: 0x90}
      - {series: 'alpa_restore_remaining_records{job="alpa",instance="b"}', values: 0x90}
      - {series: 'up{job="other",instance="c"}', values: 0x90}
      - {series: 'process_start_time_seconds{job="other",instance="c"}', values: 0+60x90}
    promql_expr_test:
      - {expr: 'count_over_time(ALERTS[90m])', eval_time: 90m, exp_samples: []}

  - name: a crash, a takeover and a restart, with a failure of each kind that passes
    interval: 1m
    input_series:
      - {series: 'up{job="alpa",instance="a"}', values: 1x9 0 0 1x30}
      - {series: 'process_start_time_seconds{job="alpa",instance="a"}', values: 0x9 stale _ 700x30}
      - {series: 'alpa_shards{job="alpa",instance="a",state="running"}', values: 1x9 stale _ 0x30}
      - {series: 'up{job="alpa",instance="b"}', values: 1x42}
      - {series: 'alpa_shards{job="alpa",instance="b",state="running"}', values: 0x10 1x31}
      - {series: 'alpa_ready{job="alpa",instance="b"}', values: 1x9 0 1x31}
      - {series: 'alpa_transactions_total{job="alpa",instance="b",result="failed"}', values: 0x10 1x31}
      - {series: 'alpa_checkpoints_total{job="alpa",instance="b",result="failed"}', values: 0x10 1x31}
      - {series: 'alpa_checkpoints_total{job="alpa",instance="b",result="saved"}', values: 0+1x42}
      - {series: 'alpa_state_topic_checkpoints_total{job="alpa",instance="b",result="failed"}', values: 0x10 1x31}
      - {series: 'alpa_state_topic_checkpoints_total{job="alpa",instance="b",result="saved"}', values: 0+1x42}
    promql_expr_test:
      - {expr: &ever 'group by (alertname) (count_over_time(ALERTS{alertstate="firing"}[3h]))', eval_time: 40m, exp_samples: []}

  - name: a backlog that shrinks, a small lag that grows, few bad records, and garbage up to the limit
    interval: 1m
    input_series:
      - {series: 'alpa_lag_records{job="alpa",instance="a",topic="t",partition="0"}', values: 9000000-60000x40}
      - {series: 'alpa_records_total{job="alpa",instance="a",result="applied"}', values: 0+60000x40}
      - {series: 'alpa_records_total{job="alpa",instance="a",result="skipped"}', values: 0+60x40}
      - {series: 'alpa_last_commit_timestamp_seconds{job="alpa",instance="a"}', values: 0+60x40}
      - {series: 'go_memstats_heap_alloc_bytes{job="alpa",instance="a"}', values: 50 99x7 50 99x7 50 99x7 50 99x7 50 99x3}
      - {series: 'go_gc_gomemlimit_bytes{job="alpa",instance="a"}', values: 100x40}
      - {series: 'alpa_lag_records{job="alpa-2",instance="b",topic="t",partition="0"}', values: 0+10x40}
      - {series: 'alpa_records_total{job="alpa-2",instance="b",result="applied"}', values: 0+60000x40}
    promql_expr_test:
      - {expr: *ever, eval_time: 40m, exp_samples: []}

  - name: only a standby is left, while a namesake in another namespace works
    interval: 1m
    input_series:
      - {series: 'up{namespace="x",job="alpa",instance="a"}', values: 0x20}
      - {series: 'up{namespace="x",job="alpa",instance="b"}', values: 1x20}
      - {series: 'alpa_shards{namespace="x",job="alpa",instance="b",state="running"}', values: 0x20}
      - {series: 'alpa_shards{namespace="x",job="alpa",instance="b",state="standby"}', values: 1x20}
      - {series: 'up{namespace="y",job="alpa",instance="a"}', values: 1x20}
      - {series: 'alpa_shards{namespace="y",job="alpa",instance="a",state="running"}', values: 1x20}
    promql_expr_test:
      - expr: &firing group by (alertname, namespace, instance) (ALERTS{alertstate="firing"})
        eval_time: 6m
        exp_samples:
          - {labels: '{alertname="AlpaNoOwner",namespace="x"}', value: 1}
          - {labels: '{alertname="AlpaWorkerDown",namespace="x",instance="a"}', value: 1}

  - name: all targets have gone
    interval: 1m
    input_series:
      - {series: 'up{job="rings-alpa",instance="a"}', values: 1x5 stale}
      - {series: 'alpa_shards{job="rings-alpa",instance="a",state="running"}', values: 1x5 stale}
    promql_expr_test:
      - {expr: *firing, eval_time: 30m, exp_samples: [{labels: '{alertname="AlpaNoOwner"}', value: 1}]}

  - name: of two workers with lag and no commits, one knows what it waits for
    interval: 1m
    input_series:
      - {series: 'alpa_ready{job="alpa",instance="a"}', values: 0x20}
      - {series: 'alpa_state{job="alpa",instance="a",state="restoring"}', values: 0x20}
      - {series: 'alpa_lag_records{job="alpa",instance="a",topic="t",partition="0"}', values: 7x20}
      - {series: 'alpa_last_commit_timestamp_seconds{job="alpa",instance="a"}', values: 0x20}
      - {series: 'alpa_ready{job="alpa",instance="b"}', values: 1x20}
      - {series: 'alpa_lag_records{job="alpa",instance="b",topic="t",partition="1"}', values: 7x20}
      - {series: 'alpa_last_commit_timestamp_seconds{job="alpa",instance="b"}', values: 0x20}
    promql_expr_test:
      - expr: *firing
        eval_time: 7m
        exp_samples:
          - {labels: '{alertname="AlpaWaiting",instance="a"}', value: 1}
          - {labels: '{alertname="AlpaStalled",instance="b"}', value: 1}

  - name: a restore that does not end, and a standby that lags
    interval: 1m
    input_series:
      - {series: 'alpa_ready{job="alpa",instance="a"}', values: 0x20}
      - {series: 'alpa_state{job="alpa",instance="a",state="restoring"}', values: 1x20}
      - {series: 'alpa_shards{job="alpa",instance="a",state="restoring"}', values: 1x20}
      - {series: 'alpa_restore_remaining_records{job="alpa",instance="a"}', values: 5000x20}
      - {series: 'alpa_state{job="alpa",instance="b",state="restoring"}', values: 0x20}
      - {series: 'alpa_restore_remaining_records{job="alpa",instance="b"}', values: 5000x20}
    promql_expr_test:
      - expr: *firing
        eval_time: 16m
        exp_samples:
          - {labels: '{alertname="AlpaRestoreSlow",instance="a"}', value: 1}
          - {labels: '{alertname="AlpaStandbyBehind",instance="b"}', value: 1}

  - name: too much input, a tenth of it bad
    interval: 1m
    input_series:
      - {series: 'alpa_lag_records{job="alpa",instance="a",topic="t",partition="0"}', values: 0+100000x30}
      - {series: 'alpa_records_total{job="alpa",instance="a",result="applied"}', values: 0+54000x30}
      - {series: 'alpa_records_total{job="alpa",instance="a",result="dead_letter"}', values: 0+6000x30}
    alert_rule_test:
      - alertname: AlpaFallingBehind
        eval_time: 25m
        exp_alerts:
          - exp_labels: {job: alpa, severity: warning}
            exp_annotations: {summary: "alpa is 2.5M records behind, and input arrives faster than it is applied."}
      - alertname: AlpaBadRecords
        eval_time: 25m
        exp_alerts:
          - exp_labels: {job: alpa, severity: warning}
            exp_annotations: {summary: "alpa refuses 10% of its input."}

  - name: failures that repeat
    interval: 1m
    input_series:
      - {series: 'process_start_time_seconds{job="alpa",instance="a"}', values: 0+60x20}
      - {series: 'alpa_transactions_total{job="alpa",instance="b",result="failed"}', values: 0+1x20}
      - {series: 'alpa_checkpoints_total{job="alpa",instance="c",result="failed"}', values: 0+1x20}
      - {series: 'alpa_checkpoints_total{job="alpa",instance="c",result="saved"}', values: 4x20}
      - {series: 'alpa_state_topic_checkpoints_total{job="alpa",instance="d",result="failed"}', values: 0+1x20}
      - {series: 'alpa_state_topic_checkpoints_total{job="alpa",instance="d",result="saved"}', values: 4x20}
      - {series: 'go_memstats_heap_alloc_bytes{job="alpa",instance="e"}', values: 80x20}
      - {series: 'go_gc_gomemlimit_bytes{job="alpa",instance="e"}', values: 100x20}
    promql_expr_test:
      - expr: *firing
        eval_time: 15m
        exp_samples:
          - {labels: '{alertname="AlpaWorkerRestarting",instance="a"}', value: 1}
          - {labels: '{alertname="AlpaTransactionsFailing"}', value: 1}
          - {labels: '{alertname="AlpaCheckpointsFailing",instance="c"}', value: 1}
          - {labels: '{alertname="AlpaStateTopicGrowing",instance="d"}', value: 1}
          - {labels: '{alertname="AlpaMemoryNearLimit",instance="e"}', value: 1}
