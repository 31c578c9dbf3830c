package io.financechain.server.engine;

import io.financechain.server.access.Permissions;
import io.financechain.server.ledger.Asset;
import io.financechain.server.ledger.Assets;
import io.financechain.server.ledger.KeyUse;
import io.financechain.server.ledger.Request;
import io.financechain.server.ledger.Subject;
import io.financechain.server.ledger.Write;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.Store;
import io.financechain.server.store.View;
import io.financechain.server.store.index.AccountCache;
import io.financechain.server.store.index.AccountsAhead;
import io.financechain.server.wire.Recorded;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Cuts jobs into segments, and reserves and fetches what each needs. Only the intake's thread uses
 * it.
 *
 * <p>Accounts are shared through their mailboxes. An executor stays at least until all that it did
 * is durable, so one that is started anew finds its head in the store. The rest of the state is
 * <em>claimed</em> by one segment until that is durable. Whatever is not claimed is therefore up to
 * date in a view that was opened after the last {@link #releaseDurable}. A segment that holds
 * claims waits for none, so there is no deadlock.
 */
final class Planner {
  /** A small request can record all of an account's metadata, which is as much as so many legs. */
  private static final int SETTINGS_LEGS = 3;

  private final Store store;
  private final Mailboxes mailboxes;
  private final MemoryBudget memory;
  private final AccountCache<AccountExecutor> executors = new AccountCache<>();
  private final AccountsAhead<AccountExecutor> ahead = new AccountsAhead<>(executors);
  private final Claims claims = new Claims();

  /** In the order of their turns. */
  private final Queue<Segment> inFlight = new ArrayDeque<>();

  private long legsInFlight;
  private long lastTurn;
  private volatile int cachedAccounts;

  /**
   * What {@link #plan} gives.
   *
   * @param segment to run, if any
   * @param obstacle what must complete before the job is planned further, if anything
   */
  record Plan(@Nullable Segment segment, @Nullable CompletableFuture<Void> obstacle) {}

  Planner(Store store, Mailboxes mailboxes, MemoryBudget memory) {
    this.store = store;
    this.mailboxes = mailboxes;
    this.memory = memory;
  }

  /** Takes the job's next writes, as many as can run now. */
  Plan plan(Job job, View view) {
    Filling filling = new Filling(job, view);
    CompletableFuture<Void> obstacle = null;
    while (obstacle == null && job.hasNext() && filling.hasRoom()) {
      if (job.next % AccountsAhead.WRITES == 0 && job.remaining() > 1) {
        lookAhead(job, view);
      }
      Write write = job.unplanned(job.next);
      obstacle = write == null ? null : filling.take(write);
      if (obstacle == null) {
        job.advance();
      }
    }
    ahead.forget();
    Segment segment = filling.segment;
    if (segment.steps.isEmpty()) {
      return new Plan(null, obstacle);
    }
    inFlight.add(segment);
    legsInFlight += segment.legs;
    lastTurn = segment.turn.number;
    job.lastTurn = segment.turn.queueBehind(job.lastTurn);
    job.segmentsInFlight++;
    job.durable = segment.durable;
    return new Plan(segment, obstacle);
  }

  /** Lets go of the claims of the segments that have become durable, and of idle accounts. */
  void releaseDurable() {
    inFlight.removeIf(this::releaseIfDurable);
    Segment oldest = inFlight.peek();
    executors.trimTo(
        store.limits().accountBytes(), oldest == null ? lastTurn : oldest.turn.number - 1);
    cachedAccounts = executors.size();
  }

  /** Returns whether more legs may be planned. They take far more memory than their requests do. */
  boolean hasRoom() {
    return legsInFlight < memory.plannedLegsEach();
  }

  /** Returns the segment that has claimed what a write without a key needs, or null. */
  @Nullable Segment claimant(Write write) {
    return claims.holder(write, 0);
  }

  /** Frees the accounts, once the intake has ended. Metrics may still ask this for its count. */
  void dropAccounts() {
    executors.clear();
    cachedAccounts = 0;
  }

  /** Any thread may ask, and gets a count that is a moment old. */
  int cachedAccounts() {
    return cachedAccounts;
  }

  /** Brings what the job's next few writes need into the processor's cache. */
  private void lookAhead(Job job, View view) {
    int end = job.next + Math.min(AccountsAhead.WRITES, job.remaining());
    view.keys().prefetch(job.fingerprints, job.next, end);
    ahead.forget();
    for (int i = job.next; i < end; i++) {
      Write write = job.unplanned(i);
      if (write != null) {
        write.request().accounts(ahead);
      }
    }
    ahead.findAll();
  }

  private boolean releaseIfDurable(Segment segment) {
    if (!segment.durable.isDone()) {
      return false;
    }
    legsInFlight -= segment.legs;
    segment.job.segmentsInFlight--;
    segment.steps.forEach(claims::release);
    return true;
  }

  /** A segment that is being filled. */
  private final class Filling {
    final Segment segment;
    private final Job job;
    private final View view;
    private final Consumer<String> joinAccount = this::joinAccount;
    private final Consumer<String> fetchAsset = this::fetchAsset;

    /** Whether an earlier write of the job may be applied, and not be in the view. */
    private boolean mayHaveWritten;

    private boolean lacksAsset;
    private int legsRead;

    Filling(Job job, View view) {
      this.job = job;
      this.view = view;
      this.segment =
          new Segment(
              job, mailboxes.nextTurn(), Math.min(job.remaining(), memory.options.segmentLegs()));
      this.mayHaveWritten = job.segmentsInFlight > 0;
    }

    boolean hasRoom() {
      return segment.legs + legsRead < memory.options.segmentLegs();
    }

    /** Adds the job's next write or settles it; or returns what must complete first. */
    @Nullable CompletableFuture<Void> take(Write write) {
      Request request = write.request();
      long fingerprint = job.fingerprints[job.next];
      Segment claimant = claims.holder(write, fingerprint);
      if (claimant != null) {
        return claimant.durable;
      }
      Subject subject = view.subject(request.subject());
      if (subject != null && !allows(request, subject)) {
        return null;
      }
      KeyUse keyUse = write.hasKey() ? view.keys().get(write, fingerprint) : KeyUse.UNUSED;
      if (!keyUse.isUnused() && answersFromKey(write, keyUse)) {
        return null;
      }
      boolean allFound = fetchAssets(request) && (request.subject() == 0 || subject != null);
      if (!allFound && mayHaveWritten) {
        // What is missing may be made by, or before, an earlier step. A later view will have it.
        return segment.steps.isEmpty() ? job.durable : segment.durable;
      }
      mayHaveWritten |= allFound;
      joinAccounts(request, subject);
      Segment.Step step =
          new Segment.Step(job.next, write, fingerprint, keyUse, subject, segment.executors.size());
      segment.steps.add(step);
      claims.take(step, segment);
      return null;
    }

    /** Returns whether the caller may act on a subject, and refuses the write if not. */
    private boolean allows(Request request, Subject subject) {
      try {
        Permissions.checkSubject(job.caller, request, subject.transaction());
        return true;
      } catch (RefusalException e) {
        legsRead += subject.transaction().change().legs().size();
        job.settle(job.next, new Outcome.Refused(e.refusal(), false));
        return false;
      }
    }

    private boolean answersFromKey(Write write, KeyUse keyUse) {
      Recorded made =
          keyUse.sequence() == 0 ? null : Recorded.of(view.journal().get(keyUse.sequence()));
      legsRead += made == null ? 1 : Math.max(1, made.message().getLegsCount());
      Outcome earlier = Replays.find(view.header().getLedgerId(), job.caller, write, keyUse, made);
      if (earlier != null) {
        job.settle(job.next, earlier);
      }
      return earlier != null;
    }

    private void joinAccounts(Request request, @Nullable Subject subject) {
      request.accounts(joinAccount);
      segment.legs += request instanceof Request.Payment payment ? payment.legCount() : 1;
      if (request instanceof Request.AccountSetting setting) {
        executors.allowForSettings(executor(setting.accountId()), setting.metadata());
        segment.legs += SETTINGS_LEGS;
      }
      if (subject != null) {
        subject.transaction().change().accounts(joinAccount);
        segment.legs += subject.transaction().change().legs().size();
      }
    }

    private void joinAccount(String id) {
      AccountExecutor executor = executor(id);
      executor.join(segment.turn);
      segment.executors.add(executor);
      segment.ids.add(id);
    }

    private AccountExecutor executor(String id) {
      AccountExecutor executor = ahead.find(id);
      if (executor == null) {
        executor = new AccountExecutor(id, view.heads().find(id));
        executors.add(executor);
      }
      return executor;
    }

    /** Returns whether all the assets that the request uses exist. */
    private boolean fetchAssets(Request request) {
      if (request instanceof Request.DefineAsset asset) {
        fetchAsset(asset.code());
      }
      lacksAsset = false;
      request.assets(fetchAsset);
      return !lacksAsset;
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
}
