package io.financechain.server.app;

import io.financechain.v1.LedgerServiceGrpc;
import io.grpc.BindableService;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.protobuf.services.HealthStatusManager;
import java.util.List;

/** Whether the ledgers are serving, as the health service and the metrics tell it. */
final class Readiness {
  private final HealthStatusManager health = new HealthStatusManager();
  private volatile boolean ready;

  BindableService healthService() {
    return health.getHealthService();
  }

  boolean isReady() {
    return ready;
  }

  void report(boolean serving) {
    ready = serving;
    for (String service :
        List.of(HealthStatusManager.SERVICE_NAME_ALL_SERVICES, LedgerServiceGrpc.SERVICE_NAME)) {
      health.setStatus(service, ready ? ServingStatus.SERVING : ServingStatus.NOT_SERVING);
    }
  }

  /** Has the health service say NOT_SERVING from now on. */
  void stop() {
    health.enterTerminalState();
  }
}
