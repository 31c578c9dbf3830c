# Prometheus alert rules. They expect the job `financechain`.
groups:
  - name: financechain
    rules:
      - alert: FinanceChainDown
        expr: up{job="financechain"} == 0 or absent(up{job="financechain"})
        for: 1m
        labels: {severity: critical}
        annotations: {summary: "The server cannot be scraped."}
      - alert: FinanceChainNotReady
        expr: financechain_ready == 0
        for: 1m
        labels: {severity: critical}
        annotations: {summary: "The ledgers are not serving. The log has the cause."}
      # A counter appears with its first fault, which increase() would miss.
      - alert: FinanceChainFaults
        expr: financechain_calls_seconds_count{outcome=~"STORAGE_FAILED|INTERNAL_ERROR|AUTH_UNAVAILABLE"} > 0 unless financechain_calls_seconds_count == financechain_calls_seconds_count offset 5m
        labels: {severity: critical}
        annotations: {summary: "Calls have failed by a fault of the server."}
      - alert: FinanceChainBatchFaults
        expr: financechain_batch_items_total{outcome="INTERNAL_ERROR"} > 0 unless financechain_batch_items_total == financechain_batch_items_total offset 5m
        labels: {severity: critical}
        annotations: {summary: "Items of batches have failed by a fault of the server."}
      - alert: FinanceChainRollback
        expr: max by (job, ledger) (financechain_sequence) < min_over_time(max by (job, ledger) (financechain_sequence)[5m:1m] offset 10m)
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "A ledger has fewer transactions than before: a reset or a rollback."}
      - alert: FinanceChainDiskHangs
        expr: financechain_disk_wait_seconds > 2
        for: 30s
        labels: {severity: critical}
        annotations: {summary: "A write to the disk does not return."}
      - alert: FinanceChainSlowSyncs
        expr: histogram_quantile(0.99, sum by (instance, le) (rate(financechain_fsync_seconds_bucket[5m]))) > 0.1
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "One commit in a hundred takes over 100 ms."}
      - alert: FinanceChainOverloaded
        expr: sum by (instance) (rate(financechain_calls_seconds_count{outcome="OVERLOADED"}[2m])) > 0
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "Calls are being shed."}
      - alert: FinanceChainQueueFull
        expr: financechain_queue_fill > 0.8
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "The ledgers have little room for more calls."}
      - alert: FinanceChainUnwitnessed
        expr: financechain_unwitnessed > 0 and financechain_sequence - financechain_unwitnessed == financechain_sequence offset 5m - financechain_unwitnessed offset 5m
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "No new checkpoint gets its quorum of witnesses."}
      - alert: FinanceChainWitnessRefuses
        expr: increase(financechain_witness_requests_total{outcome="refused"}[5m]) > 0
        labels: {severity: critical}
        annotations: {summary: "A witness refuses a ledger: it does not know it, or has seen another history."}
      - alert: FinanceChainLeaderless
        expr: max by (job) (financechain_cluster_ledgers_leaderless) > 0
        for: 30s
        labels: {severity: critical}
        annotations: {summary: "A ledger has no leader, and takes no calls."}
      - alert: FinanceChainReplicaStopped
        expr: max by (job) (financechain_cluster_replicas_stopped) > 0
        for: 1m
        labels: {severity: critical}
        annotations: {summary: "A failure has stopped a replica. See `cluster status`."}
      - alert: FinanceChainClusterUnhealthy
        expr: min by (job) (financechain_cluster_healthy) == 0
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "A node is down, or a replica is stalled or behind. See `cluster status`."}
      - alert: FinanceChainNodesDiffer
        expr: max by (job) (financechain_cluster_nodes_differing) > 0
        for: 1h
        labels: {severity: warning}
        annotations: {summary: "The nodes differ in version, access flags or tokens."}
