package io.financechain.server.engine;

import io.financechain.server.shares.FairPool;
import io.financechain.server.shares.Holder;
import io.financechain.server.store.Store;
import io.financechain.server.store.View;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * Runs an engine's queries on views of its store, so that they never queue behind writes.
 *
 * @param onceConfirmed runs a step once it is known that no other engine had taken over
 */
record Reader(
    Store store,
    Admission admission,
    Executor onceConfirmed,
    LedgerClock clock,
    Progress progress,
    Intake intake,
    FairPool workers) {
  <T> CompletableFuture<T> read(Holder holder, Function<View, T> query) {
    return admission.admit(
        holder,
        MemoryBudget.CALL_BYTES,
        done -> onceConfirmed.execute(() -> read(holder, query, clock.nowMicros(), done)));
  }

  private <T> void read(
      Holder holder, Function<View, T> query, long calledAtMicros, CompletableFuture<T> done) {
    Futures.step(
        workers.of(holder),
        done,
        () -> {
          T result;
          try (View view = store.view()) {
            if (view.nextExpiryMicros() <= calledAtMicros
                || (view.sequence() == 0 && store.beginsStrict())) {
              Futures.then(
                  progress.past(view.sequence()),
                  (woken, failure) -> read(holder, query, calledAtMicros, done));
              intake.wake();
              return;
            }
            result = query.apply(view);
          }
          done.complete(result);
        });
  }

  CompletableFuture<Void> readInSteps(Holder holder, Predicate<View> step) {
    CompletableFuture<Void> done = new CompletableFuture<>();
    readInSteps(holder, step, done);
    return done;
  }

  private void readInSteps(Holder holder, Predicate<View> step, CompletableFuture<Void> done) {
    Futures.then(
        read(holder, step::test),
        (last, failure) -> {
          if (failure != null) {
            done.completeExceptionally(failure);
          } else if (last) {
            done.complete(null);
          } else {
            readInSteps(holder, step, done);
          }
        });
  }
}
