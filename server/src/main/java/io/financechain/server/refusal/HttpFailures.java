package io.financechain.server.refusal;

import com.google.common.base.Throwables;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.UnresolvedAddressException;

/**
 * Words for why a call of the JDK's HTTP client failed, as it has none for the commonest causes.
 */
public final class HttpFailures {
  private HttpFailures() {}

  public static String cause(Throwable failure) {
    Throwable root = Throwables.getRootCause(failure);
    if (root instanceof UnresolvedAddressException) {
      return "its host name is unknown";
    }
    return root instanceof ClosedChannelException
        ? "nothing listens at its address"
        : root.toString();
  }
}
