package io.financechain.server.engine;

import io.financechain.server.ledger.Asset;
import io.financechain.server.ledger.KeyUse;
import io.financechain.server.ledger.Subject;
import io.financechain.server.ledger.Write;
import io.financechain.server.refusal.Refusal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Consecutive writes of a job that run in one turn over all their accounts, with everything that
 * they need from the disk. The intake fills it, and then hands it to the turn.
 */
final class Segment {
  final Job job;
  final Mailboxes.Turn turn;
  final List<Step> steps;

  /** One for each atomic group, whose items are consecutive steps. */
  final List<GroupPlan> groups = new ArrayList<>(0);

  /** Those of each step, one step after another. */
  final List<AccountExecutor> executors;

  /** The id of each of those, as the very object that the step has. */
  final List<String> ids;

  final Map<String, Asset> assets = new HashMap<>(2);

  /** Completes once all that the turn did and saw is durable and visible. */
  final CompletableFuture<Void> durable = new CompletableFuture<>();

  /** A rough count of the legs that the turn will decide. */
  int legs;

  /**
   * A write, by its index in the job, with what the store has on its key and its subject.
   *
   * @param fingerprint that of its key, if it has one
   * @param executorsEnd where the executors that it may use end, and those of the next step begin
   */
  record Step(
      int index,
      Write write,
      long fingerprint,
      KeyUse keyUse,
      @Nullable Subject subject,
      int executorsEnd) {}

  /**
   * What the planner knows of an atomic group as a whole.
   *
   * @param plannedAt the latest transaction that it saw
   * @param foundAll whether all the assets and subjects that the group names existed then
   * @param earlierRefusal what the group got before, if not all of its keys have that yet
   */
  record GroupPlan(
      boolean isPreview, long plannedAt, boolean foundAll, @Nullable Refusal earlierRefusal) {}

  Segment(Job job, Mailboxes.Turn turn, int expectedSteps) {
    this.job = job;
    this.turn = turn;
    this.steps = new ArrayList<>(expectedSteps);
    this.ids = new ArrayList<>(2 * expectedSteps);
    this.executors = new ArrayList<>(2 * expectedSteps);
  }

  /** Returns where the executors of a step begin. */
  int executorsStart(int step) {
    return step == 0 ? 0 : steps.get(step - 1).executorsEnd();
  }
}
