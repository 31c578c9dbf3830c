package io.financechain.server.engine;

import io.financechain.server.ledger.Account;
import io.financechain.server.ledger.Asset;
import io.financechain.server.ledger.Books;
import io.financechain.server.ledger.LedgerSettings;
import io.financechain.server.ledger.chain.Head;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Part of a segment at work. It is the books and the heads, as far as that part may see them. */
abstract class Turn implements Books, Sequencer.Applier {
  final Turns turns;
  final Segment segment;
  final Job job;
  final Predicate<String> mayRead;

  /** Those under which it decides. */
  LedgerSettings settings = LedgerSettings.DEFAULTS;

  Turn(Turns turns, Segment segment) {
    this.turns = turns;
    this.segment = segment;
    this.job = segment.job;
    this.mayRead = job.caller::covers;
  }

  /** Returns null for an account that it has not joined. */
  abstract @Nullable AccountExecutor executorOrNull(String id);

  @Override
  public final Asset defaultAsset() {
    return turns.defaultAsset;
  }

  @Override
  public final LedgerSettings settings() {
    return settings;
  }

  @Override
  public final @Nullable Account account(String id) {
    return find(id);
  }

  @Override
  public final @Nullable Asset asset(String code) {
    return code.equals(defaultAsset().code()) ? defaultAsset() : segment.assets.get(code);
  }

  @Override
  public final @Nullable Head find(String id) {
    return executor(id).head;
  }

  @Override
  public final byte[] saltFor(String id) {
    return turns.newSalt();
  }

  @Override
  public final void add(Head opened) {
    executor(opened.id()).head = opened;
  }

  private AccountExecutor executor(String id) {
    AccountExecutor executor = executorOrNull(id);
    if (executor == null) {
      throw new IllegalStateException("an account was used outside its turn");
    }
    return executor;
  }
}
