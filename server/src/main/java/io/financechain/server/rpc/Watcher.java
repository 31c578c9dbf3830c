package io.financechain.server.rpc;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.common.util.concurrent.MoreExecutors;
import io.financechain.server.engine.Futures;
import io.financechain.server.engine.Ledgers;
import io.financechain.server.query.Feed;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.View;
import io.financechain.v1.Transaction;
import io.financechain.v1.WatchRequest;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One Watch call. It pulls from the store, a small page at a time and only while the consumer keeps
 * up, so past and live are one path, and a stalled consumer costs one page and no writer's time.
 *
 * <p>Events come from many threads. Each is handed to one sequential executor, which owns the
 * state.
 */
final class Watcher extends ServerCall.Listener<Supplier<WatchRequest>> {
  private final Ledgers ledgers;
  private final ServerCall<?, Transaction> call;
  private final Consumer<Watcher> onEnd;
  private final Executor events = MoreExecutors.newSequentialExecutor(Runnable::run);
  private final Queue<Transaction> unsent = new ArrayDeque<>();

  /** What to ask for next; null until the first page has come. */
  private @Nullable WatchRequest next;

  private @Nullable CompletableFuture<Void> waiting;
  private boolean fetching;
  private boolean ended;

  private record Fetched(Feed feed, WatchRequest next) {}

  Watcher(Ledgers ledgers, ServerCall<?, Transaction> call, Consumer<Watcher> onEnd) {
    this.ledgers = ledgers;
    this.call = call;
    this.onEnd = onEnd;
  }

  @Override
  public void onMessage(Supplier<WatchRequest> request) {
    events.execute(
        () -> {
          try {
            fetch(request.get(), false);
          } catch (RefusalException e) {
            close(e);
          }
        });
  }

  @Override
  public void onHalfClose() {
    events.execute(
        () -> {
          if (!fetching && next == null) {
            close(RefusalException.invalid("the call has no request"));
          }
        });
  }

  @Override
  public void onReady() {
    events.execute(this::pump);
  }

  @Override
  public void onCancel() {
    events.execute(this::end);
  }

  /** Ends the call with an error, from any thread. */
  void fail(Throwable failure) {
    events.execute(() -> close(failure));
  }

  private void pump() {
    while (!ended && !unsent.isEmpty() && call.isReady()) {
      call.sendMessage(unsent.remove());
    }
    if (!ended && unsent.isEmpty() && !fetching && next != null) {
      fetch(next, true);
    }
  }

  private void fetch(WatchRequest request, boolean waitForMore) {
    fetching = true;
    CompletableFuture<Fetched> fetched =
        ledgers.call(
            request.getLedger(),
            engine -> {
              Ledgers.requireId(engine.header(), request.getExpectedLedgerId());
              CompletableFuture<Void> more =
                  waitForMore
                      ? cancellable(engine.awaitPast(request.getAfterSequence()))
                      : completedFuture(null);
              return more.thenCompose(woken -> engine.read(view -> read(view, request)));
            });
    Futures.then(
        fetched,
        (page, failure) ->
            events.execute(
                () -> {
                  if (failure == null) {
                    take(page);
                  } else {
                    close(failure);
                  }
                }));
  }

  private static Fetched read(View view, WatchRequest request) {
    Feed feed = Feed.after(view, request.getAfterSequence(), request.getAccountId());
    // From now on it is this ledger or none: sequences mean nothing across a reset.
    return new Fetched(
        feed,
        request.toBuilder()
            .setAfterSequence(feed.through())
            .setExpectedLedgerId(view.header().getLedgerId())
            .build());
  }

  private CompletableFuture<Void> cancellable(CompletableFuture<Void> wait) {
    events.execute(
        () -> {
          waiting = wait;
          if (ended) {
            wait.cancel(false);
          }
        });
    return wait;
  }

  private void take(Fetched page) {
    if (ended) {
      return;
    }
    if (next == null) {
      // Headers tell the caller that the watch is on, even if there is nothing to send yet.
      call.sendHeaders(new Metadata());
    }
    fetching = false;
    next = page.next();
    unsent.addAll(page.feed().transactions());
    pump();
  }

  private void close(Throwable failure) {
    if (!ended) {
      StatusRuntimeException status = ServiceBuilder.toGrpc(failure);
      end();
      call.close(status.getStatus(), Status.trailersFromThrowable(status));
    }
  }

  private void end() {
    ended = true;
    unsent.clear();
    if (waiting != null) {
      waiting.cancel(false);
    }
    onEnd.accept(this);
  }
}
