package io.financechain.server.api.grpc;

import static io.financechain.v1.ErrorReason.OVERLOADED;

import com.google.common.util.concurrent.MoreExecutors;
import com.google.protobuf.Message;
import io.financechain.server.engine.Futures;
import io.financechain.server.refusal.RefusalException;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One streaming call. It pulls from its source only while the consumer keeps up, so a stalled
 * consumer costs one page and no writer's time.
 *
 * <p>Events come from many threads. Each is handed to one sequential executor, which owns the
 * state.
 */
final class StreamingCall<Q, A extends Message> extends OneRequest<Q, A> {
  private static final Executor AFTER_A_PAUSE =
      CompletableFuture.delayedExecutor(100, TimeUnit.MILLISECONDS, Runnable::run);

  private final Streams streams;
  private final Function<Q, Source<A>> sources;
  private final Executor events = MoreExecutors.newSequentialExecutor(Runnable::run);
  private final Queue<A> unsent = new ArrayDeque<>();

  private @Nullable Source<A> source;
  private @Nullable CompletableFuture<Void> waiting;
  private boolean fetching;
  private boolean last;
  private volatile boolean begun;

  StreamingCall(Call<A> call, Streams streams, Function<Q, Source<A>> sources) {
    super(call);
    this.streams = streams;
    this.sources = sources;
  }

  @Override
  void act(Q request, Supplier<Q> again) {
    streams.enter(call);
    Source<A> opened = sources.apply(request);
    events.execute(
        () -> {
          source = opened;
          streaming();
        });
  }

  @Override
  public void onReady() {
    events.execute(this::streaming);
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

  private void streaming() {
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
            .thenCompose(caller -> from.next(caller, call.memory)),
        (page, failure) -> {
          if (failure == null) {
            events.execute(() -> take(page));
          } else if (begun && RefusalException.isFor(OVERLOADED, failure)) {
            AFTER_A_PAUSE.execute(
                () -> events.execute(() -> take(new Source.Page<>(List.of(), false))));
          } else if (!call.isClosed()) {
            call.fail(failure);
          }
        });
  }

  private void take(Source.Page<A> page) {
    call.sendHeaders();
    begun = true;
    fetching = false;
    last = page.last();
    unsent.addAll(page.messages());
    streaming();
  }
}
