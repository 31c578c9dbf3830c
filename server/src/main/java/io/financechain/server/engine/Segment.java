package io.financechain.server.engine;

import io.financechain.server.ledger.Key;
import io.financechain.server.ledger.KeyUse;
import io.financechain.server.ledger.Subject;
import io.financechain.v1.Asset;
import io.financechain.v1.Transaction;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Consecutive proposals of a job that run in one turn over all their accounts, with everything that
 * they need from the disk. The intake fills it, and then hands it to the turn.
 */
final class Segment {
  final Job job;
  final List<Step> steps = new ArrayList<>(1);
  final List<AccountExecutor> executors = new ArrayList<>(2);
  final Map<String, Asset> assets = new HashMap<>(2);

  /** Completes once all that the turn did and saw is durable and visible. */
  final CompletableFuture<Void> durable = new CompletableFuture<>();

  /** A rough count of the legs that the turn will decide. */
  int legs;

  /**
   * A proposal, by its index in the job, with what the store has on its key and its subject.
   *
   * @param accounts all that it may use, some more than once
   */
  record Step(
      int index,
      Transaction proposal,
      @Nullable Key key,
      KeyUse keyUse,
      @Nullable Subject subject,
      List<AccountExecutor> accounts) {}

  Segment(Job job) {
    this.job = job;
  }

  /** Returns those of its accounts, and its job's, which keeps the job's segments in order. */
  List<Mailboxes.Mailbox> mailboxes() {
    List<Mailboxes.Mailbox> mailboxes = new ArrayList<>(executors.size() + 1);
    mailboxes.addAll(executors);
    mailboxes.add(job);
    return mailboxes;
  }
}
