package io.financechain.server.cluster.raft;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.IThrowableProxy;
import ch.qos.logback.core.AppenderBase;
import java.util.regex.Pattern;
import org.slf4j.LoggerFactory;

/**
 * Passes on Ratis's warnings, in one line with the cause. Ratis repeats most of them for each call
 * and each group, so each kind is logged once a minute. logback.xml sets it up.
 */
public final class RatisLog extends AppenderBase<ILoggingEvent> {
  private static final int MAX_CHARACTERS = 600;

  /** What each election, copy or stop brings about, and what the node says better itself. */
  private static final Pattern ROUTINE =
      Pattern.compile(
          String.join(
              "|",
              "CANCELLED|InterruptedException|GroupMismatchException|CloseTrace|Throwable: TRACE",
              "Connection refused|Address already in use|shutdownNow|shutting down connection",
              "^Follower |Follower failed|Timed out (HEARTBEAT )?appendEntries",
              "received (INCONSISTENCY|NOT_LEADER)|Failed to recognize|Unexpected long sleep",
              "Failed to notify StateMachine"));

  private final LogThrottle repeats = new LogThrottle();

  @Override
  protected void append(ILoggingEvent event) {
    IThrowableProxy cause = event.getThrowableProxy();
    while (cause != null && cause.getCause() != null) {
      cause = cause.getCause();
    }
    String whole =
        event.getFormattedMessage()
            + (cause == null ? "" : ": " + cause.getClassName() + ": " + cause.getMessage());
    if (ROUTINE.matcher(whole).find()) {
      return;
    }
    String line = shortened(whole);
    // Ids, terms and indexes make no other kind.
    if (repeats.isNews(line.replaceAll("[0-9A-Fa-f]*[0-9][0-9A-Fa-f]*", ""))) {
      LoggerFactory.getLogger(RatisLog.class).warn("Ratis: {}", line);
    }
  }

  /** The start says what failed, and the end why. */
  private static String shortened(String text) {
    String line =
        text.replaceAll("org\\.apache\\.ratis\\.([a-z0-9]+\\.)*| \\(Repeated [^)]*\\)", "")
            .replaceAll("\\s+", " ");
    return line.length() <= MAX_CHARACTERS
        ? line
        : line.substring(0, MAX_CHARACTERS / 2)
            + " ... "
            + line.substring(line.length() - MAX_CHARACTERS / 2);
  }
}
