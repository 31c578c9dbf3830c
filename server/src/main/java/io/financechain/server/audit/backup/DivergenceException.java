package io.financechain.server.audit.backup;

import io.financechain.v1.Checkpoint;
import io.financechain.v1.FollowResponse;
import org.jspecify.annotations.Nullable;

/** The server that a copy follows has gone where the copy must not. */
public final class DivergenceException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final @Nullable Checkpoint kept;
  private final FollowResponse message;

  DivergenceException(String cause, @Nullable Checkpoint kept, FollowResponse message) {
    super(cause);
    this.kept = kept;
    this.message = message;
  }

  /** Returns the last checkpoint that the copy had stored, or null. */
  public @Nullable Checkpoint kept() {
    return kept;
  }

  /** Returns the server's message that does not fit, with the checkpoint that signs it. */
  public FollowResponse offending() {
    return message;
  }
}
