package io.financechain.server.rpc;

import com.google.common.util.concurrent.MoreExecutors;
import com.google.protobuf.Message;
import io.financechain.server.engine.Futures;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One streaming call. It pulls from its source only while the consumer keeps up, so a stalled
 * consumer costs one page and no writer's time.
 *
 * <p>Events come from many threads. Each is handed to one sequential executor, which owns the
 * state.
 */
final class Pump<Q, A extends Message> extends OneRequest<Q, A> {
  /** Roughly what a parsed message takes for each of its bytes. */
  private static final int HEAP_PER_BYTE = 4;

  private final Streams streams;
  private final Function<Q, Source<A>> sources;
  private final Executor events = MoreExecutors.newSequentialExecutor(Runnable::run);
  private final Queue<A> unsent = new ArrayDeque<>();

  private @Nullable Source<A> source;
  private @Nullable CompletableFuture<Void> waiting;
  private boolean fetching;
  private boolean last;

  Pump(Call<A> call, Streams streams, Function<Q, Source<A>> sources) {
    super(call);
    this.streams = streams;
    this.sources = sources;
  }

  @Override
  void act(Q request) {
    streams.enter(call);
    Source<A> opened = sources.apply(request);
    events.execute(
        () -> {
          source = opened;
          pump();
        });
  }

  @Override
  public void onReady() {
    events.execute(this::pump);
  }

  @Override
  public void onComplete() {
    onCancel();
  }

  @Override
  public void onCancel() {
    call.end();
    streams.leave(call);
    events.execute(
        () -> {
          unsent.clear();
          if (waiting != null) {
            waiting.cancel(false);
          }
        });
  }

  private void pump() {
    Source<A> from = source;
    if (from == null || fetching || call.isClosed()) {
      return;
    }
    while (!unsent.isEmpty() && call.isReady()) {
      call.send(unsent.remove());
    }
    call.waitForCaller(!unsent.isEmpty());
    if (unsent.isEmpty()) {
      call.memory.clear();
      if (last) {
        call.succeed();
      } else {
        fetch(from);
      }
    }
  }

  private void fetch(Source<A> from) {
    fetching = true;
    waiting = from.awaitMore();
    Futures.then(
        // If the wait failed, as it does at a reset, the read gives the better reason.
        waiting
            .handle((woken, failure) -> true)
            .thenCompose(woken -> call.authenticate())
            .thenCompose(from::next)
            .thenApply(this::charged),
        (page, failure) -> {
          if (failure == null) {
            events.execute(() -> take(page));
          } else if (!call.isClosed()) {
            call.fail(failure);
          }
        });
  }

  private Source.Page<A> charged(Source.Page<A> page) {
    call.memory.take(
        HEAP_PER_BYTE * page.messages().stream().mapToLong(Message::getSerializedSize).sum());
    return page;
  }

  private void take(Source.Page<A> page) {
    call.sendHeaders();
    fetching = false;
    last = page.last();
    unsent.addAll(page.messages());
    pump();
  }
}
