package io.financechain.server.engine;

import io.financechain.format.Limits;
import io.financechain.server.access.Permissions;
import io.financechain.server.ledger.Asset;
import io.financechain.server.ledger.Assets;
import io.financechain.server.ledger.Atomic;
import io.financechain.server.ledger.KeyUse;
import io.financechain.server.ledger.Request;
import io.financechain.server.ledger.Subject;
import io.financechain.server.ledger.Write;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.View;
import io.financechain.server.store.index.AccountCache;
import io.financechain.server.store.index.AccountsAhead;
import io.financechain.server.store.index.Fingerprints;
import io.financechain.server.wire.Recorded;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Puts a job's next writes into a segment. For each it takes the claims, looks the key up, fetches
 * what the rules will ask for, and joins the accounts' mailboxes.
 */
final class SegmentFiller {
  /** A small request can record all of an account's metadata, which is as much as so many legs. */
  private static final int SETTINGS_LEGS = 3;

  private final Segment segment;
  private final Job job;
  private final View view;
  private final Shared shared;
  private final Replays replays;
  private final Consumer<String> joinAccount = this::joinAccount;
  private final Consumer<String> fetchAsset = this::fetchAsset;

  /** Whether an earlier write of the job may be applied, and not be in the view. */
  private boolean mayHaveWritten;

  private boolean lacksAsset;
  private int legsRead;

  /** What the planner has for all segments. */
  record Shared(
      AccountCache<AccountExecutor> executors,
      AccountsAhead<AccountExecutor> ahead,
      Claims claims,
      Fingerprints fingerprints) {}

  SegmentFiller(Segment segment, View view, Shared shared) {
    this.segment = segment;
    this.job = segment.job;
    this.view = view;
    this.shared = shared;
    this.replays = new Replays(view.header().getLedgerId(), job.caller);
    this.mayHaveWritten = job.segmentsInFlight > 0;
  }

  /** Returns roughly how many legs it has planned or read. */
  int legs() {
    return segment.legs + legsRead;
  }

  /** Adds the job's next write or settles it; or returns what must complete first. */
  @Nullable CompletableFuture<Void> take(Write write) {
    Request request = write.request();
    long fingerprint = job.fingerprints[job.next];
    Segment claimant = shared.claims.holder(write, fingerprint);
    if (claimant != null) {
      return claimant.durable;
    }
    Subject subject = view.subject(request.subject());
    Refusal denial = denial(request, subject);
    if (denial != null) {
      return settle(new Outcome.Refused(denial, false));
    }
    KeyUse keyUse = keyUse(write, fingerprint);
    Outcome earlier = keyUse.isUnused() ? null : replay(write, keyUse);
    if (earlier != null) {
      return settle(earlier);
    }
    boolean allFound = fetch(request, subject);
    if (!allFound && mayHaveWritten) {
      return earlierSteps();
    }
    mayHaveWritten |= allFound;
    add(write, fingerprint, keyUse, subject);
    return null;
  }

  /**
   * As {@link #take(Write)}, for a group. If that names what does not exist yet, its turn may find
   * the plan outdated and leave it undecided. So the job then waits, and comes to the group again.
   */
  @Nullable CompletableFuture<Void> take(Atomic group) {
    List<Write> items = group.items();
    long[] fingerprints = items.stream().mapToLong(shared.fingerprints::of).toArray();
    for (int i = 0; i < items.size(); i++) {
      Segment claimant = shared.claims.holder(items.get(i), fingerprints[i]);
      if (claimant != null) {
        return claimant.durable;
      }
    }
    List<@Nullable Subject> subjects = new ArrayList<>(items.size());
    Refusal refusal = findSubjects(items, subjects);
    if (refusal != null) {
      return settle(new Outcome.Refused(refusal, false));
    }
    List<KeyUse> keyUses = new ArrayList<>(items.size());
    items.forEach(item -> keyUses.add(keyUse(item, fingerprints[keyUses.size()])));
    Outcome earlier = replays.of(group, keyUses, view.journal());
    Refusal unfinished = partlyRemembered(earlier, items, keyUses);
    if (earlier != null && unfinished == null) {
      legsRead += items.stream().mapToInt(item -> Math.max(1, item.request().mostLegs())).sum();
      return settle(earlier);
    }
    boolean allFound = true;
    for (int i = 0; i < items.size(); i++) {
      allFound &= fetch(items.get(i).request(), subjects.get(i));
    }
    if (!allFound && mayHaveWritten) {
      return earlierSteps();
    }
    mayHaveWritten = true;
    for (int i = 0; i < items.size(); i++) {
      add(items.get(i), fingerprints[i], keyUses.get(i), subjects.get(i));
    }
    segment.groups.add(
        new Segment.GroupPlan(group.isPreview(), view.sequence(), allFound, unfinished));
    return allFound ? null : segment.durable;
  }

  /** Adds each item's subject to a list, unless it meets a refusal, which it returns. */
  private @Nullable Refusal findSubjects(List<Write> items, List<@Nullable Subject> subjects) {
    int legs = 0;
    for (Write item : items) {
      Subject subject = view.subject(item.request().subject());
      Refusal denial = denial(item.request(), subject);
      if (denial != null) {
        return denial.ofItem(subjects.size());
      }
      legs += Atomic.legsOf(item.request(), subject);
      if (legs > Limits.GROUP_LEGS) {
        return Atomic.tooManyLegs();
      }
      subjects.add(subject);
      if (subject != null && !subject.fits(item.request())) {
        // The group fails here at the latest, and no limit counts this subject's legs.
        subjects.addAll(Collections.nCopies(items.size() - subjects.size(), null));
        break;
      }
    }
    return null;
  }

  /**
   * Returns a group's earlier refusal if only some of its keys have that, as after a failover or in
   * a backup that came in between. A turn must then store it under the others.
   */
  private @Nullable Refusal partlyRemembered(
      @Nullable Outcome earlier, List<Write> items, List<KeyUse> keyUses) {
    return earlier instanceof Outcome.Refused refused
            && refused.replayed()
            && !IntStream.range(0, items.size())
                .allMatch(i -> replays.remembers(items.get(i), keyUses.get(i)))
        ? refused.refusal()
        : null;
  }

  /** Returns why the caller may not act on a subject, or null. */
  private @Nullable Refusal denial(Request request, @Nullable Subject subject) {
    if (subject == null) {
      return null;
    }
    legsRead += subject.legs().size();
    try {
      Permissions.checkSubject(job.caller, request, subject);
      return null;
    } catch (RefusalException e) {
      return e.refusal();
    }
  }

  private KeyUse keyUse(Write write, long fingerprint) {
    return write.hasKey() ? view.keys().get(write, fingerprint) : KeyUse.UNUSED;
  }

  private @Nullable Outcome replay(Write write, KeyUse keyUse) {
    Recorded made = Replays.made(keyUse, view.journal());
    legsRead += made == null ? 1 : Math.max(1, made.message().getLegsCount());
    return replays.of(write, keyUse, made);
  }

  /** Answers the job's next write or group, for which nothing need then be waited for. */
  private @Nullable CompletableFuture<Void> settle(Outcome outcome) {
    job.settle(job.next, outcome);
    return null;
  }

  /** What is missing may be made by, or before, an earlier step. A later view will have it. */
  private CompletableFuture<Void> earlierSteps() {
    return segment.steps.isEmpty() ? job.durable : segment.durable;
  }

  private void add(Write write, long fingerprint, KeyUse keyUse, @Nullable Subject subject) {
    Request request = write.request();
    write.accounts(joinAccount);
    segment.legs += Math.max(1, request.mostLegs()) + write.conditions().size();
    if (request instanceof Request.AccountSetting setting) {
      shared.executors.allowForSettings(executor(setting.accountId()), setting.metadata());
      segment.legs += SETTINGS_LEGS;
    }
    if (subject != null) {
      subject.transaction().change().accounts(joinAccount);
      segment.legs += subject.legs().size();
    }
    Segment.Step step =
        new Segment.Step(job.next, write, fingerprint, keyUse, subject, segment.executors.size());
    segment.steps.add(step);
    shared.claims.take(step, segment);
  }

  private void joinAccount(String id) {
    AccountExecutor executor = executor(id);
    executor.join(segment.turn);
    segment.executors.add(executor);
    segment.ids.add(id);
  }

  private AccountExecutor executor(String id) {
    AccountExecutor executor = shared.ahead.find(id);
    if (executor == null) {
      executor = new AccountExecutor(id, view.heads().find(id));
      shared.executors.add(executor);
    }
    return executor;
  }

  /** Fetches a request's assets, and returns whether they and its subject all exist. */
  private boolean fetch(Request request, @Nullable Subject subject) {
    if (request instanceof Request.DefineAsset asset) {
      fetchAsset(asset.code());
    }
    lacksAsset = false;
    request.assets(fetchAsset);
    return !lacksAsset && (request.subject() == 0 || subject != null);
  }

  private void fetchAsset(String code) {
    if (!segment.assets.containsKey(code)) {
      Asset fixed = view.asset(code);
      Asset asset = fixed != null ? fixed : Assets.currency(code);
      if (asset == null) {
        lacksAsset = true;
      } else {
        segment.assets.put(code, asset);
      }
    }
  }
}
