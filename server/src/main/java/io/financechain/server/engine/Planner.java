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
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Cuts jobs into segments, and reserves and fetches what each needs. Only the intake's thread uses
 * it.
 *
 * <p>Accounts are shared through their mailboxes. The rest of the state (an idempotency key, a hold
 * to end, a transaction to reverse, an asset to define) is <em>claimed</em> by one segment until
 * that is durable. Whatever is not claimed is therefore up to date in a view that was opened after
 * the last {@link #releaseDurable}. A job waits for a claim only while it holds none.
 */
final class Planner {
  /** Bounds the memory of a batch of reversals, whose legs are not in the request. */
  private static final int FULL_SEGMENT_LEGS = 16_384;

  private final Registry registry;
  private final Map<Object, Segment> claims = new HashMap<>();
  private final Queue<Segment> inFlight = new ArrayDeque<>();

  /** What a claim on a sequence is made under; keys and assets stand for themselves. */
  private record SubjectClaim(long sequence) {}

  /**
   * What {@link #plan} gives: a segment to run, or else the one to wait for, or neither if the job
   * is done.
   */
  record Plan(@Nullable Segment segment, @Nullable Segment blocker) {}

  Planner(Registry registry) {
    this.registry = registry;
  }

  /** Takes the job's next proposals, as many as can run now. */
  Plan plan(Job job, View view) {
    Segment segment = new Segment(job);
    Segment blocker = null;
    boolean mayWrite = false;
    for (; job.hasNext() && segment.legs < FULL_SEGMENT_LEGS; job.next++) {
      if (job.isSettled(job.next)) {
        continue;
      }
      Transaction proposal = job.proposals.get(job.next);
      List<Object> wanted = claimsOf(proposal);
      blocker = holderOf(wanted);
      if (blocker != null) {
        break;
      }
      Key key = Key.of(proposal);
      KeyUse keyUse = key == null ? KeyUse.UNUSED : view.keys().get(key);
      Outcome earlier = Replays.find(proposal, keyUse, view);
      if (earlier != null) {
        job.settle(job.next, earlier);
        continue;
      }
      long subjectSequence = Subject.sequenceOf(proposal);
      Subject subject = view.subject(subjectSequence);
      boolean allFound =
          fetchAssets(proposal, segment, view) && (subjectSequence == 0 || subject != null);
      if (!allFound && mayWrite) {
        // What is missing may be made by, or before, an earlier step. The next segment will see it.
        break;
      }
      mayWrite |= allFound;
      add(new Segment.Step(job.next, proposal, keyUse, subject), wanted, segment, view);
    }
    if (segment.steps.isEmpty()) {
      return new Plan(null, blocker);
    }
    inFlight.add(segment);
    return new Plan(segment, null);
  }

  /** Lets go of the claims and accounts of the segments that have become durable. */
  void releaseDurable() {
    inFlight.removeIf(this::releaseIfDurable);
    registry.evictToBudget();
  }

  boolean isClaimed(long sequence) {
    return claims.containsKey(new SubjectClaim(sequence));
  }

  private boolean releaseIfDurable(Segment segment) {
    if (!segment.durable.isDone()) {
      return false;
    }
    segment.claims.forEach(claims::remove);
    segment.executors.values().forEach(registry::unpin);
    return true;
  }

  private void add(Segment.Step step, List<Object> wanted, Segment segment, View view) {
    segment.steps.add(step);
    for (Object claim : wanted) {
      claims.put(claim, segment);
      segment.claims.add(claim);
    }
    pinAccounts(step.proposal(), segment, view);
    if (step.subject() != null) {
      pinAccounts(step.subject().transaction(), segment, view);
    }
  }

  private void pinAccounts(Transaction transaction, Segment segment, View view) {
    Needs.accounts(
        transaction,
        account -> segment.executors.computeIfAbsent(account, id -> registry.pin(id, view)));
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

  private @Nullable Segment holderOf(List<Object> wanted) {
    for (Object claim : wanted) {
      Segment holder = claims.get(claim);
      if (holder != null) {
        return holder;
      }
    }
    return null;
  }

  private static List<Object> claimsOf(Transaction proposal) {
    List<Object> wanted = new ArrayList<>(2);
    Key key = Key.of(proposal);
    if (key != null) {
      wanted.add(key);
    }
    long subject = Subject.sequenceOf(proposal);
    if (subject != 0) {
      wanted.add(new SubjectClaim(subject));
    }
    if (proposal.hasAsset()) {
      wanted.add(proposal.getAsset().getCode());
    }
    return wanted;
  }
}
