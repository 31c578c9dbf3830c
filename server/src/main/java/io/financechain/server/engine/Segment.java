package io.financechain.server.engine;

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
  final Map<String, AccountExecutor> executors = new HashMap<>(4);
  final Map<String, Asset> assets = new HashMap<>(2);

  /** Completes once all that the turn did and saw is durable and visible. */
  final CompletableFuture<Void> durable = new CompletableFuture<>();

  /** A rough count of the legs that the turn will decide. */
  int legs;

  /** A proposal, by its index in the job, with what the store has on its key and its subject. */
  record Step(int index, Transaction proposal, KeyUse keyUse, @Nullable Subject subject) {}

  Segment(Job job) {
    this.job = job;
  }

  List<Mailboxes.Mailbox> mailboxes() {
    List<Mailboxes.Mailbox> mailboxes = new ArrayList<>(executors.size());
    executors.values().forEach(executor -> mailboxes.add(executor.mailbox));
    return mailboxes;
  }
}
