package io.financechain.server.engine;

import com.google.common.base.Throwables;
import io.financechain.client.IdempotencyKeys;
import io.financechain.format.Canonical;
import io.financechain.server.ledger.Amount;
import io.financechain.server.ledger.Change;
import io.financechain.server.ledger.Leg;
import io.financechain.server.ledger.Pairs;
import io.financechain.server.ledger.Request;
import io.financechain.server.ledger.Transaction;
import io.financechain.server.ledger.Write;
import io.financechain.server.ledger.chain.Applied;
import io.financechain.server.ledger.chain.Buffer;
import io.financechain.server.ledger.chain.Chains;
import io.financechain.server.ledger.chain.Head;
import io.financechain.server.ledger.chain.Heads;
import io.financechain.server.wire.ProtoFields;
import io.financechain.server.wire.Records;
import io.financechain.v1.Header;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.NullMarked;
import org.jspecify.annotations.Nullable;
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
public class Benchmarks implements Heads {
  private final Chains chains = new Chains(Canonical.headerHash(Header.getDefaultInstance()));
  private final Map<String, Head> heads = new HashMap<>();
  private final Mailboxes mailboxes = new Mailboxes(Runnable::run, Throwables::throwIfUnchecked);
  private final List<AccountExecutor> pair =
      List.of(new AccountExecutor("1234", null), new AccountExecutor("5678", null));
  private final Transaction transfer =
      new Transaction(
          1_000_000,
          1_900_000_000_000_000L,
          new Write(
              new Request.Transfer("1234", "5678", "10", ""),
              "",
              "",
              IdempotencyKeys.next(),
              Pairs.NONE,
              List.of()),
          new Change(
              List.of(new Leg("1234", "5678", Amount.of(1000), Ledgers.USUAL_ASSET)),
              null,
              null,
              null,
              null,
              null,
              null,
              List.of(),
              List.of()));
  private final ProtoFields record = new ProtoFields(new Buffer(0));
  private long turns;

  /** The digest and two blocks. */
  @Benchmark
  public Applied applyTransfer() {
    return chains.apply(transfer, this);
  }

  /** The same, and the journal's record. */
  @Benchmark
  public int applyAndEncodeTransfer() {
    record.buffer().clear();
    Records.write(transfer, chains.apply(transfer, this), record);
    return record.buffer().size();
  }

  @Benchmark
  public long turnOnIdleAccounts() {
    turn(() -> turns++);
    return turns;
  }

  /** Two turns, of which the second has to queue behind the first. */
  @Benchmark
  public long turnHandedOn() {
    turn(() -> turn(() -> turns++));
    return turns;
  }

  @Override
  public @Nullable Head find(String id) {
    return heads.get(id);
  }

  @Override
  public byte[] saltFor(String id) {
    return new byte[Head.SALT_BYTES];
  }

  @Override
  public void add(Head opened) {
    heads.put(opened.id(), opened);
  }

  private void turn(Runnable work) {
    Mailboxes.Turn turn = mailboxes.nextTurn();
    pair.forEach(account -> account.join(turn));
    mailboxes.start(turn, true, work);
  }
}
