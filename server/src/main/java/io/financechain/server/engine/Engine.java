package io.financechain.server.engine;

import static io.financechain.v1.ErrorReason.LEADER_LOST;
import static io.financechain.v1.ErrorReason.SHUTTING_DOWN;
import static io.financechain.v1.ErrorReason.STORAGE_FAILED;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.google.common.util.concurrent.Uninterruptibles;
import io.financechain.server.access.Caller;
import io.financechain.server.ledger.Books;
import io.financechain.server.ledger.Decision;
import io.financechain.server.ledger.Rules;
import io.financechain.server.ledger.Submission;
import io.financechain.server.ledger.Write;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.shares.FairPool;
import io.financechain.server.shares.Holder;
import io.financechain.server.store.Group;
import io.financechain.server.store.Store;
import io.financechain.server.store.View;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.index.Fingerprints;
import io.financechain.v1.Header;
import java.time.InstantSource;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One running ledger.
 *
 * <ul>
 *   <li>Every answer, also a read or a refusal, rests only on what is durable.
 *   <li>All calls are strictly serializable, in the order of the journal.
 *   <li>No method blocks but {@link #close}. Futures complete on the engine's threads, so what is
 *       chained to them must be brief.
 *   <li>A failed write or a broken invariant stops the ledger: nothing more is acknowledged.
 * </ul>
 */
public final class Engine implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Engine.class);

  private final Store store;
  private final CommitLog log;
  private final MemoryBudget memory;
  private final Admission admission;
  private final Progress progress;
  private final Progress commitCount = new Progress(0);
  private final Planner planner;
  private final ThreadLocal<Fingerprints> fingerprints;
  private final Sequencer sequencer;
  private final Committer committer;
  private final Intake intake;
  private final Reader reader;
  private final ExecutorService turnPool;
  private final ExecutorService workerPool;
  private final FairPool workers;
  private final List<Thread> threads;
  private final CompletableFuture<Throwable> failed = new CompletableFuture<>();
  private final AtomicBoolean halted = new AtomicBoolean();

  private volatile CommitListener commits = (transactions, syncNanos) -> {};

  /** Is told of each commit, on the thread that made it. */
  public interface CommitListener {
    void committed(int transactions, long syncNanos);
  }

  /**
   * How busy an engine is.
   *
   * @param fill the calls' share of their memory; past 1, more are shed
   */
  public record Load(long sequence, int calls, double fill, int cachedAccounts) {}

  /**
   * Where the engine's changes go. It fails with a refusal once another engine may have taken over.
   */
  public interface CommitLog {
    /** Returns once the group is durable and the store's views show it. */
    void commit(Group group);

    /** Completes once it is known that no other engine had taken over by the time of this call. */
    default CompletableFuture<Void> confirm() {
      return completedFuture(null);
    }
  }

  /** The rules; see {@link Rules#decide}. */
  public interface Decider {
    Decision decide(Write write, Books books, long nowMicros);
  }

  /**
   * What a server's engines run with. Its memory is for all of them together.
   *
   * @param inFlightBytes heap for calls in flight; past it they are shed
   * @param segmentLegs a batch is cut into turns of this size, so that one is decided while the one
   *     before is written
   * @param briefTurnLegs a turn of up to so many legs on idle accounts runs on the thread that
   *     planned it
   */
  public record Options(
      InstantSource clock,
      Decider decider,
      long inFlightBytes,
      int segmentLegs,
      int briefTurnLegs) {
    /** Returns the real rules, and shares of this JVM's heap. */
    public static Options defaults(InstantSource clock) {
      long heap = Runtime.getRuntime().maxMemory();
      return new Options(clock, Rules::decide, Math.min(heap / 4, 256L << 20), 512, 64);
    }
  }

  private Engine(Store store, CommitLog log, MemoryBudget memory) {
    Options options = memory.options;
    this.log = log;
    this.memory = memory;
    int cores = Runtime.getRuntime().availableProcessors();
    this.store = store;
    this.fingerprints = ThreadLocal.withInitial(store::fingerprints);
    LedgerClock clock = new LedgerClock(options.clock(), store.timeMicros());
    try (View start = store.view()) {
      this.sequencer = new Sequencer(start, clock);
    }
    this.admission = memory.enter();
    this.progress = new Progress(store.sequence());
    this.committer =
        new Committer(
            sequencer::take,
            group -> {
              log.commit(group);
              commitCount.advanceBy(1);
              commits.committed(group.transactionCount(), store.lastSyncNanos());
            },
            progress);
    this.turnPool = pool(cores, "turn-%d");
    this.workerPool = pool(2 * cores, "worker-%d");
    this.workers = new FairPool(workerPool, 2 * cores);
    Turns turns = new Turns(store, options.decider(), clock, sequencer);
    Mailboxes mailboxes = new Mailboxes(turnPool, this::halt);
    this.planner = new Planner(store, mailboxes, memory);
    this.intake =
        new Intake(
            store,
            planner,
            clock,
            mailboxes,
            options.briefTurnLegs(),
            segment -> {
              turns.run(segment);
              committer.offer(segment.durable, admission.isLone());
            },
            this::halt);
    this.reader =
        new Reader(store, admission, this::onceConfirmed, clock, progress, intake, workers);
    this.threads =
        List.of(
            named("intake").newThread(intake::run), named("committer").newThread(committer::run));
  }

  /** Starts an engine on a store, which stays the caller's to close afterwards. */
  public static Engine start(Store store, CommitLog log, MemoryBudget memory) {
    Engine engine = new Engine(store, log, memory);
    if (store.sequence() == 0 && store.beginsStrict()) {
      engine.sequencer.beginStrict();
      engine.committer.offer(new CompletableFuture<>(), false);
    }
    engine.threads.forEach(Thread::start);
    store.faults().listen(engine::halt);
    return engine;
  }

  public Header header() {
    return store.header();
  }

  public Load load() {
    return new Load(
        store.sequence(), admission.calls(), admission.fill(), planner.cachedAccounts());
  }

  public void onCommit(CommitListener listener) {
    commits = listener;
  }

  /** Runs an action if a failure stops the ledger, before any caller hears of it. */
  public void onHalt(Consumer<Throwable> action) {
    Futures.then(failed, (cause, never) -> action.accept(cause));
  }

  /** Ends all calls and decides nothing more, as another engine may have taken over. */
  public void depose() {
    halt(RefusalException.leaderLost());
  }

  public boolean isRunning() {
    return !halted.get();
  }

  /**
   * Runs writes and groups as if they were sent one after another. The future completes once the
   * replies have every outcome and may be sent. It fails only if the engine is overloaded, closed
   * or stopped.
   *
   * @param onAdmitted runs once the engine has taken the call, and needs the list no longer
   */
  public CompletableFuture<Void> submit(
      Caller caller, List<? extends Submission> work, Replies replies, Runnable onAdmitted) {
    Holder holder = Holder.of(caller);
    Executor screener = Screening.isBrief(work) ? Runnable::run : workers.of(holder);
    return admission.admit(
        holder,
        MemoryBudget.weight(work),
        done ->
            Futures.step(
                screener,
                done,
                () -> {
                  Job job = new Job(work, caller, replies);
                  Futures.then(
                      job.done, (unconfirmed, failure) -> answer(done, unconfirmed, failure));
                  onAdmitted.run();
                  job.screen(
                      new Screening(caller, header().getLedgerId(), store.apiLevel()),
                      fingerprints.get());
                  intake.offer(job);
                }));
  }

  /** Raises the ledger to the latest API level, and completes once that is durable. */
  public CompletableFuture<Void> raiseLevel() {
    return admission.admit(
        MemoryBudget.CALL_BYTES,
        done -> {
          sequencer.raiseLevel();
          committer.offer(done, false);
        });
  }

  /** A transaction is confirmed by its commit, but a refusal or a preview may have needed none. */
  private void answer(
      CompletableFuture<Void> done, Boolean unconfirmed, @Nullable Throwable failure) {
    if (failure != null) {
      done.completeExceptionally(failure);
    } else if (unconfirmed) {
      onceConfirmed(() -> done.complete(null));
    } else {
      done.complete(null);
    }
  }

  private void onceConfirmed(Runnable step) {
    Futures.then(
        log.confirm(),
        (confirmed, failure) -> {
          if (failure == null) {
            step.run();
          } else {
            halt(failure);
          }
        });
  }

  /**
   * Runs a query on a view that has all acknowledged writes, and no hold that was due at the call.
   */
  public <T> CompletableFuture<T> read(Holder holder, Function<View, T> query) {
    return reader.read(holder, query);
  }

  /**
   * Runs a long query as steps, each on a view of its own and behind other reads, until one returns
   * true.
   */
  public CompletableFuture<Void> readInSteps(Holder holder, Predicate<View> step) {
    return reader.readInSteps(holder, step);
  }

  /** Completes when there may be a transaction after this one. Cancel it to stop waiting. */
  public CompletableFuture<Void> awaitPast(long sequence) {
    return progress.past(sequence);
  }

  /**
   * Returns how many commits it has made, of refusals alone too. A view that is opened now has
   * those.
   */
  public long commits() {
    return commitCount.reached();
  }

  /** Completes when it has made more commits than so many. Cancel it to stop waiting. */
  public CompletableFuture<Void> awaitCommitAfter(long seen) {
    return commitCount.past(seen);
  }

  /**
   * Completes with a time that parts the journal, once views have all transactions that are
   * earlier. That holds only while this engine runs.
   */
  public CompletableFuture<Long> cut() {
    long micros = sequencer.cut();
    CompletableFuture<Void> durable =
        admission.admit(MemoryBudget.CALL_BYTES, done -> committer.offer(done, false));
    return durable.thenApply(done -> micros);
  }

  /**
   * Runs long work on one view, on the caller's thread. The work must often call {@link
   * #requireRunning}.
   */
  public <T> T readAtLength(Function<View, T> work) {
    try (View view = store.view()) {
      return work.apply(view);
    } catch (StorageException e) {
      requireRunning();
      throw e;
    }
  }

  /** Throws the refusal that new calls get, once it has stopped. */
  public void requireRunning() {
    progress.requireNotEnded();
  }

  /** Refuses new calls, finishes those in flight, and ends its threads. */
  @Override
  public void close() {
    Refusal closing =
        new Refusal(SHUTTING_DOWN, "the server is stopping; retry with the same idempotency key");
    admission.drain(closing);
    // Only expiries can be under way now. Those that are dropped happen again at the next start.
    intake.stop();
    committer.stop();
    threads.forEach(Uninterruptibles::joinUninterruptibly);
    halted.set(true);
    progress.end(closing);
    commitCount.end(closing);
    // The store may go on as a follower, and must not keep this engine and its accounts alive.
    store.faults().listen(cause -> {});
    planner.dropAccounts();
    memory.leave();
    turnPool.shutdown();
    workerPool.shutdown();
  }

  private void halt(Throwable cause) {
    if (halted.getAndSet(true)) {
      return;
    }
    committer.stop();
    intake.stop();
    if (RefusalException.isFor(LEADER_LOST, cause)) {
      end(RefusalException.noLeader().refusal(), RefusalException.leaderLost().refusal());
      return;
    }
    failed.complete(cause);
    Refusal stopped =
        new Refusal(
            STORAGE_FAILED,
            "the ledger has stopped after a failure, and the outcome is unknown; retry with the same idempotency key");
    end(stopped, stopped);
    LOG.error(
        "Ledger {} has stopped and acknowledges nothing more. Mend the cause and restart: {}",
        header().getLedgerId(),
        cause.getMessage(),
        cause);
  }

  private void end(Refusal ofNewCalls, Refusal ofCallsInside) {
    admission
        .shut(ofNewCalls)
        .forEach(call -> call.completeExceptionally(new RefusalException(ofCallsInside)));
    progress.end(ofNewCalls);
    commitCount.end(ofNewCalls);
  }

  /** An idle ledger keeps none of these threads. */
  private ExecutorService pool(int size, String names) {
    ThreadPoolExecutor pool =
        new ThreadPoolExecutor(
            size, size, 10, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), named(names));
    pool.allowCoreThreadTimeOut(true);
    return pool;
  }

  private ThreadFactory named(String format) {
    return new ThreadFactoryBuilder()
        .setNameFormat(format)
        .setDaemon(true)
        .setUncaughtExceptionHandler((thread, cause) -> halt(cause))
        .build();
  }
}
