package io.financechain.server.engine;

import static io.financechain.v1.ErrorReason.OVERLOADED;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.shares.Budget;
import io.financechain.server.shares.Holder;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Lets calls into an engine. It bounds the memory of the calls inside, which bounds every queue
 * behind it, and it knows them all, so that none is left hanging when the ledger stops.
 */
final class Admission {
  private static final int LONE_CALLS = 32;
  private static final int LONE_CALL_BYTES = 32 * 1024;

  /** In bytes, and shared with other engines. */
  private final Budget budget;

  private final IdentityHashMap<CompletableFuture<?>, Place> inside = new IdentityHashMap<>();

  private volatile int callsAlone;
  private @Nullable Refusal shut;

  private record Place(Holder holder, long bytes) {}

  Admission(Budget budget) {
    this.budget = budget;
  }

  /** Admits a call for which tokens have no shares. */
  <T> CompletableFuture<T> admit(long weightBytes, Consumer<CompletableFuture<T>> start) {
    return admit(Holder.ANYONE, weightBytes, start);
  }

  /** Starts a call, which must complete the future that it is given; or refuses it untouched. */
  <T> CompletableFuture<T> admit(
      Holder holder, long weightBytes, Consumer<CompletableFuture<T>> start) {
    CompletableFuture<T> call = new CompletableFuture<>();
    Refusal refusal = enter(call, holder, weightBytes);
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
    return (double) budget.used() / budget.limit();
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

  private synchronized @Nullable Refusal enter(
      CompletableFuture<?> call, Holder holder, long weightBytes) {
    if (shut != null) {
      return shut;
    }
    boolean lone = inside.isEmpty() && weightBytes <= LONE_CALL_BYTES;
    if (lone) {
      // However full the others are, each ledger has room for one small call.
      budget.force(holder, weightBytes);
    } else if (!budget.tryTake(holder, weightBytes)) {
      return new Refusal(
          OVERLOADED, "the ledger has too much in flight and did nothing; try again");
    }
    int alone = lone ? Math.min(callsAlone + 1, LONE_CALLS) : 0;
    if (alone != callsAlone) {
      callsAlone = alone;
    }
    inside.put(call, new Place(holder, weightBytes));
    return null;
  }

  private synchronized void leave(CompletableFuture<?> call) {
    Place place = requireNonNull(inside.remove(call));
    budget.release(place.holder(), place.bytes());
  }
}
