package io.financechain.server.engine;

import static java.util.Objects.requireNonNullElse;

import com.google.protobuf.ByteString;
import io.financechain.server.ledger.Atomic;
import io.financechain.server.ledger.Pairs;
import io.financechain.server.ledger.Request;
import io.financechain.server.ledger.Signature;
import io.financechain.server.ledger.Submission;
import io.financechain.server.ledger.Write;
import io.financechain.server.shares.Budget;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** The memory for calls in flight, which a server's engines share. */
public final class MemoryBudget {
  // Rough heap costs: of a call's request and reply, and of a leg from its turn to its commit.
  static final int CALL_BYTES = 512;
  private static final int CHARACTER_BYTES = 4;
  private static final int PAIR_BYTES = 160;
  private static final int LEG_BYTES = 512;
  private static final int SIGNATURE_BYTES = 512;
  private static final int PLANNED_LEG_BYTES = 4096;

  final Engine.Options options;
  private final Budget inFlightBytes;
  private final AtomicInteger engines = new AtomicInteger();

  public MemoryBudget(Engine.Options options) {
    this.options = options;
    this.inFlightBytes = new Budget(options.inFlightBytes());
  }

  /** Returns what some work counts against the budget. */
  static long weight(List<? extends Submission> work) {
    long bytes = 0;
    for (int i = 0; i < work.size(); i++) {
      bytes +=
          work.get(i) instanceof Write write
              ? weight(write)
              : weight(((Atomic) work.get(i)).items());
    }
    return bytes;
  }

  static long weight(Write write) {
    long bytes = CALL_BYTES + weight(write.metadata());
    bytes += (long) LEG_BYTES * (write.request().mostLegs() + write.conditions().size());
    for (int i = 0; i < write.signatures().size(); i++) {
      Signature signature = write.signatures().get(i);
      bytes += SIGNATURE_BYTES + (long) CHARACTER_BYTES * signature.accountId().length();
      bytes += (long) signature.publicKey().size() + signature.signature().size();
    }
    if (write.request() instanceof Request.AccountSetting setting) {
      bytes += weight(requireNonNullElse(setting.metadata(), Pairs.NONE));
      bytes += requireNonNullElse(setting.ownerKey(), ByteString.EMPTY).size();
      bytes += (long) CHARACTER_BYTES * setting.accountId().length();
    }
    return bytes;
  }

  private static long weight(Pairs metadata) {
    return (long) PAIR_BYTES * metadata.size() + CHARACTER_BYTES * metadata.characters();
  }

  /** Counts one more engine, and returns what admits its calls. */
  Admission enter() {
    engines.incrementAndGet();
    return new Admission(inFlightBytes);
  }

  void leave() {
    engines.decrementAndGet();
  }

  long plannedLegsEach() {
    return 1 + options.inFlightBytes() / PLANNED_LEG_BYTES / Math.max(1, engines.get());
  }
}
