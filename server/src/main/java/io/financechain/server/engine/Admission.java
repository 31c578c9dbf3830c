package io.financechain.server.engine;

import static io.financechain.v1.ErrorReason.OVERLOADED;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The door of an engine. It bounds the memory of the calls inside, which bounds every queue behind
 * it, and it knows them all, so that none is left hanging when the ledger stops.
 */
final class Admission {
  private static final int LONE_CALLS = 32;
  private static final int LONE_CALL_BYTES = 32 * 1024;

  private final long budgetBytes;

  /** Of the calls inside all the engines that share the budget. */
  private final AtomicLong bytes;

  private final IdentityHashMap<CompletableFuture<?>, Long> inside = new IdentityHashMap<>();

  private volatile int callsAlone;
  private @Nullable Refusal shut;

  Admission(long budgetBytes, AtomicLong bytes) {
    this.bytes = bytes;
    this.budgetBytes = budgetBytes;
  }

  /** Starts a call, which must complete the future that it is given; or refuses it untouched. */
  <T> CompletableFuture<T> admit(long weightBytes, Consumer<CompletableFuture<T>> start) {
    CompletableFuture<T> call = new CompletableFuture<>();
    Refusal refusal = enter(call, weightBytes);
    if (refusal != null) {
      return failedFuture(new RefusalException(refusal));
    }
    // The caller hears only after its room is free again, so its next call is not shed for it.
    CompletableFuture<T> answer = call.whenComplete((result, failure) -> leave(call));
    try {
      start.accept(call);
    } catch (RuntimeException | Error e) {
      call.completeExceptionally(e);
    }
    return answer;
  }

  synchronized int calls() {
    return inside.size();
  }

  double fill() {
    return (double) bytes.get() / budgetBytes;
  }

  /** Returns whether calls have been small and one at a time for a while. */
  boolean isLone() {
    return callsAlone == LONE_CALLS;
  }

  /** Refuses new calls, and returns when those inside have ended. */
  void drain(Refusal why) {
    shut(why).forEach(call -> call.handle((result, failure) -> true).join());
  }

  /** Refuses new calls, unless it does already, and returns those that are inside. */
  synchronized List<CompletableFuture<?>> shut(Refusal why) {
    if (shut == null) {
      shut = why;
    }
    return List.copyOf(inside.keySet());
  }

  private synchronized @Nullable Refusal enter(CompletableFuture<?> call, long weightBytes) {
    if (shut != null) {
      return shut;
    }
    long used = bytes.get();
    // However full the others are, each ledger has room for one small call.
    boolean hasRoom =
        used == 0
            || used + weightBytes <= budgetBytes
            || (inside.isEmpty() && weightBytes <= LONE_CALL_BYTES);
    if (!hasRoom) {
      return new Refusal(
          OVERLOADED, "the ledger has too much in flight and did nothing; try again");
    }
    int alone =
        inside.isEmpty() && weightBytes <= LONE_CALL_BYTES
            ? Math.min(callsAlone + 1, LONE_CALLS)
            : 0;
    if (alone != callsAlone) {
      callsAlone = alone;
    }
    inside.put(call, weightBytes);
    bytes.addAndGet(weightBytes);
    return null;
  }

  private synchronized void leave(CompletableFuture<?> call) {
    bytes.addAndGet(-requireNonNull(inside.remove(call)));
  }
}
