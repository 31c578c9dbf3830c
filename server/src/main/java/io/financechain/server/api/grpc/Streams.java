package io.financechain.server.api.grpc;

import static io.financechain.v1.ErrorReason.SHUTTING_DOWN;

import io.financechain.server.api.limits.Capacity;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.shares.Budget;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The open streaming calls. A watch never finishes by itself, so a stopping server ends them. */
final class Streams {
  private final Budget places;
  private final Set<Call<?>> open = new HashSet<>();
  private boolean stopping;

  Streams(int limit) {
    this.places = new Budget(limit);
  }

  /** Refuses a stream that there is no room or time for. */
  synchronized void enter(Call<?> call) {
    if (stopping) {
      throw stopped();
    }
    if (!places.tryTake(call.holder(), 1)) {
      throw Capacity.overloaded(
          "open watches (the limit is " + places.limit() + ")", call.holder());
    }
    open.add(call);
  }

  synchronized void leave(Call<?> call) {
    if (open.remove(call)) {
      places.release(call.holder(), 1);
    }
  }

  synchronized int size() {
    return open.size();
  }

  void stopAll() {
    List<Call<?>> ending;
    synchronized (this) {
      stopping = true;
      ending = List.copyOf(open);
    }
    ending.forEach(call -> call.fail(stopped()));
  }

  private static RefusalException stopped() {
    return new RefusalException(
        SHUTTING_DOWN, "the server is stopping; a watch can go on from the last sequence seen");
  }
}
