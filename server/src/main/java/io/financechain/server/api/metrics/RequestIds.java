package io.financechain.server.api.metrics;

import com.google.common.primitives.Longs;
import io.grpc.Metadata;
import java.util.HexFormat;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;

/** Names requests, so that a caller's complaint can be found in the log. */
public final class RequestIds {
  public static final String HEADER = "x-request-id";
  public static final Metadata.Key<String> KEY =
      Metadata.Key.of(HEADER, Metadata.ASCII_STRING_MARSHALLER);

  private static final Pattern FIT = Pattern.compile("[\\w.:-]{1,64}");
  private static final String PROCESS =
      HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextInt()) + "-";
  private static final AtomicLong COUNT = new AtomicLong();

  private RequestIds() {}

  /** Returns the caller's own id if it is fit for a log, or else a new one. */
  public static String orNew(@Nullable String given) {
    return given != null
            && (given.startsWith(PROCESS) ? isOurs(given) : FIT.matcher(given).matches())
        ? given
        : PROCESS + COUNT.incrementAndGet();
  }

  /** Runs an action whose log lines name a request. */
  public static <T> T logging(String requestId, Supplier<T> action) {
    MDC.put("request_id", requestId);
    try {
      return action.get();
    } finally {
      MDC.remove("request_id");
    }
  }

  /** The gateway passes one on with every call, and this is faster than the pattern. */
  private static boolean isOurs(String id) {
    return Longs.tryParse(id.substring(PROCESS.length())) != null && id.length() <= 64;
  }
}
