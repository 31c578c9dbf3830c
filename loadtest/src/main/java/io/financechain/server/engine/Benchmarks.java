package io.financechain.server.engine;

import com.google.common.base.Throwables;
import com.google.protobuf.ByteString;
import io.financechain.client.IdempotencyKeys;
import io.financechain.format.Canonical;
import io.financechain.format.Micros;
import io.financechain.server.ledger.Applied;
import io.financechain.server.ledger.Chains;
import io.financechain.server.ledger.Head;
import io.financechain.server.ledger.Rules;
import io.financechain.v1.Header;
import io.financechain.v1.Leg;
import io.financechain.v1.Transaction;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.NullMarked;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** What one transfer costs in hashing and in the executors. It is in this package to reach them. */
@NullMarked
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(1)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 3, time = 1)
public class Benchmarks {
  private final Chains chains = new Chains(Header.getDefaultInstance());
  private final Map<String, Head> heads = new HashMap<>();
  private final Mailboxes mailboxes = new Mailboxes(Runnable::run, Throwables::throwIfUnchecked);
  private final List<Mailboxes.Mailbox> pair =
      List.of(new Mailboxes.Mailbox(), new Mailboxes.Mailbox());
  private final Transaction transfer =
      Transaction.newBuilder()
          .setSequence(1_000_000)
          .setTime(Micros.toTimestamp(1_900_000_000_000_000L))
          .setRulesVersion(Rules.VERSION)
          .setType(Transaction.Type.TRANSFER)
          .setIdempotencyKey(IdempotencyKeys.next())
          .addLegs(
              Leg.newBuilder()
                  .setOrigin("1234")
                  .setDestination("5678")
                  .setAmount("10.00")
                  .setAsset("USD"))
          .build();
  private long turns;

  @Benchmark
  public ByteString digest() {
    return Canonical.digest(transfer);
  }

  /** The digest, two blocks and the Merkle leaf. */
  @Benchmark
  public Applied applyTransfer() {
    Applied applied =
        chains.apply(
            transfer.toBuilder(),
            heads::get,
            id -> ByteString.copyFrom(new byte[Chains.SALT_BYTES]));
    applied.after().forEach(head -> heads.put(head.id(), head));
    return applied;
  }

  @Benchmark
  public long turnOnIdleAccounts() {
    mailboxes.submit(pair, true, () -> turns++);
    return turns;
  }

  /** Two turns, of which the second has to queue behind the first. */
  @Benchmark
  public long turnHandedOn() {
    mailboxes.submit(pair, true, () -> mailboxes.submit(pair, true, () -> turns++));
    return turns;
  }
}
