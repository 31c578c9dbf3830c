package io.financechain.client;

import static java.util.Objects.requireNonNull;

import io.financechain.v1.ErrorReason;
import io.grpc.Metadata;
import io.grpc.Status;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * The addresses that a client was given, and the one that it calls. It moves on when that fails,
 * and to a ledger's leader when it hears of one among them.
 */
final class Servers {
  private static final Metadata.Key<String> LEADER =
      Metadata.Key.of("financechain-leader", Metadata.ASCII_STRING_MARSHALLER);

  /** The other nodes may reach a leader that this client cannot. */
  private static final long SHUNNED_NANOS = TimeUnit.SECONDS.toNanos(30);

  private final List<Server> all;
  private final Map<String, Long> failedAtNanos = new ConcurrentHashMap<>();
  private final AtomicReference<Server> current;

  /** One address. */
  record Server(String address, ReconnectingChannel channel) {}

  Servers(List<Server> all) {
    this.all = all;
    this.current = new AtomicReference<>(all.get(0));
  }

  int count() {
    return all.size();
  }

  Server current() {
    return requireNonNull(current.get());
  }

  /** Reads how a call ended, and returns its failure if it had one. */
  @Nullable LedgerException ended(Server server, Status status, Metadata trailers) {
    if (status.isOk()) {
      follow(server, trailers.get(LEADER));
      return null;
    }
    LedgerException failure = Failures.of(status, trailers, server.address());
    if (failure instanceof UnavailableException
        && failure.reason() != ErrorReason.OVERLOADED
        && !Silence.isMended(failure)) {
      failedAtNanos.put(server.address(), System.nanoTime());
      current.compareAndSet(server, after(server, trailers.get(LEADER)));
    }
    return failure;
  }

  void shutDown() {
    all.forEach(server -> server.channel().shutDown());
  }

  /**
   * A leader that has just failed another node is likely to be silent, and to cost a whole wait.
   */
  private Server after(Server failed, @Nullable String itsLeader) {
    int next = all.indexOf(failed) + 1;
    boolean skip = all.size() > 2 && all.get(next % all.size()).address().equals(itsLeader);
    return all.get((skip ? next + 1 : next) % all.size());
  }

  private void follow(Server from, @Nullable String leader) {
    for (Server server : all) {
      if (server.address().equals(leader)) {
        Long failed = failedAtNanos.get(leader);
        if (failed == null || System.nanoTime() - failed > SHUNNED_NANOS) {
          current.compareAndSet(from, server);
        }
      }
    }
  }
}
