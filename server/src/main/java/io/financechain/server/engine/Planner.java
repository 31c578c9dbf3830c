package io.financechain.server.engine;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.financechain.server.ledger.Assets;
import io.financechain.server.ledger.Key;
import io.financechain.server.ledger.KeyUse;
import io.financechain.server.ledger.Needs;
import io.financechain.server.ledger.Subject;
import io.financechain.server.store.View;
import io.financechain.v1.Asset;
import io.financechain.v1.Transaction;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Cuts jobs into segments, and reserves and fetches what each needs. Only the intake's thread uses
 * it.
 *
 * <p>Accounts are shared through their mailboxes. The rest of the state is <em>claimed</em> by one
 * segment until that is durable. Whatever is not claimed is therefore up to date in a view that was
 * opened after the last {@link #releaseDurable}. A segment that holds claims waits for none, so
 * there is no deadlock.
 */
final class Planner {

  private final Registry registry;
  private final int segmentLegs;
  private final Room room;
  private final Claims claims = new Claims();
  private final Queue<Segment> inFlight = new ArrayDeque<>();
  private long legsInFlight;

  /**
   * What {@link #plan} gives.
   *
   * @param segment to run, if any
   * @param obstacle what must complete before the job is planned further, if anything
   */
  record Plan(@Nullable Segment segment, @Nullable CompletableFuture<Void> obstacle) {}

  Planner(Registry registry, Room room) {
    this.segmentLegs = room.options.segmentLegs();
    this.room = room;
    this.registry = registry;
  }

  /** Takes the job's next proposals, as many as can run now. */
  Plan plan(Job job, View view) {
    Segment segment = new Segment(job);
    CompletableFuture<Void> obstacle = null;
    boolean mayWrite = job.segmentsInFlight > 0;
    int legsRead = 0;
    for (; job.hasNext() && segment.legs + legsRead < segmentLegs; job.next++) {
      if (job.isSettled(job.next)) {
        continue;
      }
      Transaction proposal = job.proposal(job.next);
      Key key = Key.of(proposal);
      Segment claimant = claims.holder(proposal, key);
      if (claimant != null) {
        obstacle = claimant.durable;
        break;
      }
      long subjectSequence = Subject.sequenceOf(proposal);
      Subject subject = view.subject(subjectSequence);
      if (subject != null && !job.allows(job.next, subject)) {
        legsRead += subject.transaction().getLegsCount();
        continue;
      }
      KeyUse keyUse = key == null ? KeyUse.UNUSED : view.keys().get(key);
      Transaction made = keyUse.sequence() == 0 ? null : view.journal().get(keyUse.sequence());
      legsRead += made == null ? 0 : Math.max(1, made.getLegsCount());
      Outcome earlier =
          Replays.find(view.header().getLedgerId(), job.caller, proposal, keyUse, made);
      if (earlier != null) {
        job.settle(job.next, earlier);
        continue;
      }
      boolean allFound =
          fetchAssets(proposal, segment, view) && (subjectSequence == 0 || subject != null);
      if (!allFound && mayWrite) {
        // What is missing may be made by, or before, an earlier step. A later view will have it.
        obstacle = segment.steps.isEmpty() ? job.durable : segment.durable;
        break;
      }
      mayWrite |= allFound;
      add(
          new Segment.Step(job.next, proposal, key, keyUse, subject, new ArrayList<>(2)),
          segment,
          view);
    }
    if (segment.steps.isEmpty()) {
      return new Plan(null, obstacle);
    }
    inFlight.add(segment);
    legsInFlight += segment.legs;
    job.segmentsInFlight++;
    job.durable = segment.durable;
    return new Plan(segment, obstacle);
  }

  /** Lets go of the claims and accounts of the segments that have become durable. */
  void releaseDurable() {
    registry.limitTo(room.accountBytesEach());
    inFlight.removeIf(this::releaseIfDurable);
  }

  /** Returns whether more legs may be planned. They take far more memory than their requests do. */
  boolean hasRoom() {
    return legsInFlight < room.plannedLegsEach();
  }

  /** Returns the segment that has claimed what a proposal needs, or null. */
  @Nullable Segment claimant(Transaction proposal) {
    return claims.holder(proposal, Key.of(proposal));
  }

  private boolean releaseIfDurable(Segment segment) {
    if (!segment.durable.isDone()) {
      return false;
    }
    legsInFlight -= segment.legs;
    segment.job.segmentsInFlight--;
    segment.steps.forEach(claims::release);
    segment.executors.forEach(registry::unpin);
    return true;
  }

  private void add(Segment.Step step, Segment segment, View view) {
    segment.steps.add(step);
    claims.take(step, segment);
    pinAccounts(step.proposal(), step, segment, view);
    if (step.subject() != null) {
      pinAccounts(step.subject().transaction(), step, segment, view);
      Needs.assets(step.subject().transaction(), code -> fetchAsset(code, segment, view));
    }
  }

  private void pinAccounts(Transaction transaction, Segment.Step step, Segment segment, View view) {
    Needs.accounts(transaction, id -> step.accounts().add(registry.pin(id, segment, view)));
    segment.legs += Math.max(1, transaction.getLegsCount());
  }

  /** Returns whether all the assets that the proposal uses exist. */
  private static boolean fetchAssets(Transaction proposal, Segment segment, View view) {
    if (proposal.hasAsset()) {
      fetchAsset(proposal.getAsset().getCode(), segment, view);
    }
    List<String> missing = new ArrayList<>(0);
    Needs.assets(
        proposal,
        code -> {
          if (!fetchAsset(code, segment, view)) {
            missing.add(code);
          }
        });
    return missing.isEmpty();
  }

  @CanIgnoreReturnValue
  private static boolean fetchAsset(String code, Segment segment, View view) {
    if (!segment.assets.containsKey(code)) {
      Asset fixed = view.asset(code);
      Asset asset = fixed != null ? fixed : Assets.currency(code);
      if (asset == null) {
        return false;
      }
      segment.assets.put(code, asset);
    }
    return true;
  }
}
