package io.financechain.server.api.grpc;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import io.financechain.server.api.auth.Authenticator;
import io.financechain.server.api.limits.Buffers;
import io.financechain.server.api.limits.Capacity;
import io.financechain.server.api.metrics.Meters;
import io.financechain.server.api.metrics.Traces;
import io.financechain.server.shares.Budget;
import io.grpc.BindableService;
import io.grpc.Metadata;
import io.grpc.ServerInterceptors;
import io.grpc.ServerServiceDefinition;
import io.grpc.ServerStreamTracer;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/**
 * The one way in for every call, from either port. It finds out who is calling before it reads the
 * request, bounds the calls that are open, and cuts off callers who are too slow.
 */
public final class CallGate implements AutoCloseable {
  final Authenticator authenticator;
  final Buffers buffers;
  final Meters meters;
  final Capacity capacity;
  final Traces traces;

  private final TokenlessCalls tokenless;
  private final Budget places;
  private final Set<Call<?>> open = ConcurrentHashMap.newKeySet();
  private final ScheduledExecutorService sweeper =
      Executors.newSingleThreadScheduledExecutor(
          new ThreadFactoryBuilder().setNameFormat("call-gate").setDaemon(true).build());

  @SuppressWarnings("FutureReturnValueIgnored") // A sweep throws nothing.
  public CallGate(
      Authenticator authenticator,
      Capacity capacity,
      Buffers buffers,
      Meters meters,
      Traces traces) {
    this.traces = traces;
    this.authenticator = authenticator;
    this.capacity = capacity;
    this.buffers = buffers;
    this.meters = meters;
    this.places = new Budget(capacity.calls());
    this.tokenless = new TokenlessCalls(capacity.patience());
    meters.gauge(
        "calls.open", "Calls between their headers and the end of their reply", open::size);
    sweeper.scheduleWithFixedDelay(
        () -> {
          open.forEach(Call::cutOffIfLate);
          tokenless.cutOffLate();
        },
        capacity.sweepMillis(),
        capacity.sweepMillis(),
        TimeUnit.MILLISECONDS);
  }

  /** Returns what a gRPC server needs so that a request is counted while it arrives. */
  public static ServerStreamTracer.Factory inboundStreams() {
    return new ServerStreamTracer.Factory() {
      @Override
      public ServerStreamTracer newServerStreamTracer(String method, Metadata headers) {
        return new InboundStream();
      }
    };
  }

  /** Returns a service that needs no token, within bounds of its own. */
  public ServerServiceDefinition withoutToken(BindableService service) {
    return ServerInterceptors.intercept(service, tokenless);
  }

  /** Refuses a call that there is no room for. */
  void enter(Call<?> call) {
    if (!places.tryTake(call.holder(), call.places())) {
      throw Capacity.overloaded("open calls", call.holder());
    }
    open.add(call);
  }

  void leave(Call<?> call) {
    if (open.remove(call)) {
      places.release(call.holder(), call.places());
    }
  }

  @Override
  public void close() {
    sweeper.shutdownNow();
  }
}
