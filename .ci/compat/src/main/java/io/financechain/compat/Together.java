package io.financechain.compat;

import java.util.concurrent.FutureTask;

/** What the same work gave for the release and for this checkout. */
record Together<T>(T released, T current) {

  /** Work for either version. */
  interface Work<T> {
    T on(Build build) throws Exception;
  }

  /** Does it for both at once. */
  static <T> Together<T> run(Work<T> work) throws Exception {
    FutureTask<T> released = new FutureTask<>(() -> work.on(Build.RELEASED));
    Thread thread = new Thread(released);
    thread.start();
    T current;
    try {
      current = work.on(Build.CURRENT);
    } finally {
      thread.join();
    }
    return new Together<>(released.get(), current);
  }
}
