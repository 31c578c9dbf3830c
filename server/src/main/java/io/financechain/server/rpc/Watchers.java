package io.financechain.server.rpc;

import static io.financechain.v1.ErrorReason.SHUTTING_DOWN;

import io.financechain.server.engine.Ledgers;
import io.financechain.server.refusal.RefusalException;
import io.financechain.v1.Transaction;
import io.financechain.v1.WatchRequest;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** The open Watch calls. They never finish by themselves, so a stopping server ends them. */
final class Watchers implements ServerCallHandler<Supplier<WatchRequest>, Transaction> {
  private final Ledgers ledgers;
  private final Set<Watcher> open = ConcurrentHashMap.newKeySet();
  private volatile boolean stopping;

  Watchers(Ledgers ledgers) {
    this.ledgers = ledgers;
  }

  @Override
  public ServerCall.Listener<Supplier<WatchRequest>> startCall(
      ServerCall<Supplier<WatchRequest>, Transaction> call, Metadata headers) {
    Watcher watcher = new Watcher(ledgers, call, open::remove);
    open.add(watcher);
    call.request(1);
    if (stopping) {
      stop(watcher);
    }
    return watcher;
  }

  void stopAll() {
    stopping = true;
    open.forEach(Watchers::stop);
  }

  private static void stop(Watcher watcher) {
    watcher.fail(
        new RefusalException(
            SHUTTING_DOWN, "the server is stopping; watch again from the last sequence seen"));
  }
}
