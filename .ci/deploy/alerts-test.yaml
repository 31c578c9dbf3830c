# The rules whose expressions are more than a threshold.
rule_files: [../../server/deploy/alerts.yaml]
tests:
  - name: a first fault fires for five minutes
    interval: 1m
    input_series:
      - {series: 'financechain_calls_seconds_count{outcome="STORAGE_FAILED"}', values: _x9 1x20}
      - {series: 'financechain_calls_seconds_count{outcome="OK"}', values: 0+5x30}
    promql_expr_test:
      - expr: count(ALERTS{alertname="FinanceChainFaults"})
        eval_time: 11m
        exp_samples: [{value: 1}]
      - {expr: 'ALERTS{alertname="FinanceChainFaults"}', eval_time: 20m}
  - name: a rollback fires, and a change of leader does not
    interval: 1m
    input_series:
      - {series: 'financechain_sequence{ledger="back"}', values: 100+1x20 50+1x20}
      - {series: 'financechain_sequence{ledger="moved",instance="a"}', values: 100+1x20 stale}
      - {series: 'financechain_sequence{ledger="moved",instance="b"}', values: _x21 121+1x20}
    promql_expr_test:
      - expr: count by (ledger) (ALERTS{alertname="FinanceChainRollback",alertstate="firing"})
        eval_time: 25m
        exp_samples: [{labels: '{ledger="back"}', value: 1}]
  - name: witnesses that stand still fire, and those that are a moment behind do not
    interval: 1m
    input_series:
      - {series: 'financechain_sequence{ledger="stuck"}', values: 0+10x20}
      - {series: 'financechain_unwitnessed{ledger="stuck"}', values: 0+10x20}
      - {series: 'financechain_sequence{ledger="busy"}', values: 5+10x20}
      - {series: 'financechain_unwitnessed{ledger="busy"}', values: 3x20}
    promql_expr_test:
      - expr: count by (ledger) (ALERTS{alertname="FinanceChainUnwitnessed",alertstate="firing"})
        eval_time: 15m
        exp_samples: [{labels: '{ledger="stuck"}', value: 1}]
