package io.financechain.server.query;

import io.financechain.server.store.View;

/** A query that goes a step at a time, so that it holds no view or thread for long. */
public interface LongQuery<A> {
  /** Does some more, and returns whether that was the last step. */
  boolean step(View view);

  A result();
}
