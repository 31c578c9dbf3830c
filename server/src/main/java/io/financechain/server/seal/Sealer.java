package io.financechain.server.seal;

import static io.financechain.v1.ErrorReason.OVERLOADED;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.google.protobuf.ByteString;
import io.financechain.format.Seals;
import io.financechain.server.access.Caller;
import io.financechain.server.access.Permissions;
import io.financechain.server.engine.Engine;
import io.financechain.server.engine.OneReply;
import io.financechain.server.ledger.ApiLevels;
import io.financechain.server.ledger.Key;
import io.financechain.server.ledger.Names;
import io.financechain.server.ledger.Pairs;
import io.financechain.server.ledger.Request;
import io.financechain.server.ledger.Seal;
import io.financechain.server.ledger.Subject;
import io.financechain.server.ledger.Write;
import io.financechain.server.query.HeadsAsOf;
import io.financechain.server.query.SealTree;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.shares.Holder;
import io.financechain.server.store.View;
import io.financechain.server.store.database.Rows;
import io.financechain.v1.LedgerSeal;
import io.financechain.v1.Receipt;
import java.security.SecureRandom;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Makes a server's seals, one at a time, on a thread of its own. */
public final class Sealer implements AutoCloseable {
  private static final int MOST_WAITING = 16;

  private final SealTrees trees;
  private final SecureRandom random = new SecureRandom();
  private final ThreadPoolExecutor thread =
      new ThreadPoolExecutor(
          0,
          1,
          10,
          TimeUnit.SECONDS,
          new ArrayBlockingQueue<>(MOST_WAITING),
          new ThreadFactoryBuilder().setNameFormat("sealer").setDaemon(true).build());

  public Sealer(SealTrees trees) {
    this.trees = trees;
  }

  /**
   * Seals all that a ledger has acknowledged, and completes once the seal is committed. The key may
   * be empty.
   */
  public CompletableFuture<LedgerSeal> seal(
      Engine engine, Caller caller, String key, Pairs metadata) {
    Permissions.checkSealing(caller);
    Names.checkLength("idempotency_key", key);
    Names.checkMetadata("metadata", metadata);
    try {
      return CompletableFuture.supplyAsync(
          () -> {
            Request request = new Request.SealLedger(terms(engine, caller, key));
            // It waits, so that a retry behind it finds its key used.
            return commit(
                    engine,
                    caller,
                    new Write(request, caller.name(), caller.namespace(), key, metadata, List.of()))
                .join();
          },
          thread);
    } catch (RejectedExecutionException e) {
      throw new RefusalException(
          OVERLOADED, "the server has too many seals to make, and did nothing; try again");
    }
  }

  @Override
  public void close() {
    thread.shutdown();
  }

  private Seal terms(Engine engine, Caller caller, String key) {
    Optional<Seal> earlier =
        engine
            .read(Holder.of(caller), view -> madeUnder(view, new Key(caller.namespace(), key)))
            .join();
    if (earlier.isPresent()) {
      // Its key is used, so this is answered from the journal.
      return earlier.get();
    }
    long cutMicros = engine.cut().join();
    return engine.readAtLength(view -> compute(engine, view, cutMicros));
  }

  private static Optional<Seal> madeUnder(View view, Key key) {
    ApiLevels.require(view.apiLevel(), Request.SealLedger.FEATURE);
    Subject made = key.text().isEmpty() ? null : view.subject(view.keys().get(key).sequence());
    return made != null
            && made.transaction().write().request() instanceof Request.SealLedger sealing
        ? Optional.of(sealing.seal())
        : Optional.empty();
  }

  private Seal compute(Engine engine, View view, long cutMicros) {
    SealTree tree = new SealTree();
    HeadsAsOf heads = new HeadsAsOf(view.sequence(), tree);
    while (!heads.step(view)) {
      engine.requireRunning();
    }
    List<Seal.Total> totals = tree.totals();
    if (totals.size() > Seal.MAX_ASSETS) {
      throw RefusalException.invalid(
          "a seal takes up to %s assets, and the accounts hold %s"
              .formatted(Seal.MAX_ASSETS, totals.size()));
    }
    byte[] salt = new byte[Seal.SALT_BYTES];
    random.nextBytes(salt);
    trees.keep(tree);
    // If the view has transactions from after the cut, the last of those parts the journal.
    long asOfMicros = Math.max(cutMicros, view.timeMicros());
    return new Seal(
        view.sequence(),
        asOfMicros,
        tree.accounts(),
        tree.root(),
        ByteString.copyFrom(salt),
        totals);
  }

  /** Only the engine that made the cut knows that no later transaction is earlier than it. */
  private static CompletableFuture<LedgerSeal> commit(Engine engine, Caller caller, Write write) {
    OneReply reply = new OneReply();
    return engine
        .submit(caller, List.of(write), reply, () -> {})
        .thenApply(done -> Rows.parse(Receipt.parser(), reply.finish()).getSequence())
        .thenCompose(
            sequence ->
                engine.read(Holder.of(caller), view -> Seals.of(view.journal().get(sequence))));
  }
}
