package io.financechain.client;

import java.io.IOException;

/** The cause of a call that this client ended, as nothing came back. */
final class Silence extends IOException {
  private static final long serialVersionUID = 1;

  /** Whether the server answers on a new connection. */
  private final boolean reconnected;

  private Silence(String message, boolean reconnected) {
    super(message);
    this.reconnected = reconnected;
  }

  static Silence ofConnection() {
    return new Silence("the connection fell silent", true);
  }

  static Silence ofServer() {
    return new Silence("it is silent on every connection", false);
  }

  /** Returns whether a call failed only for its connection, which has been replaced. */
  static boolean isMended(LedgerException failure) {
    return failure.getCause() instanceof Silence silence && silence.reconnected;
  }
}
