package io.financechain.server.cluster.raft;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import java.time.Duration;

/** Keeps a fault that lasts from flooding the log. Any thread may ask. */
public final class LogThrottle {
  private static final int MAX_KINDS_A_MINUTE = 64;

  private final Cache<String, Boolean> seen =
      CacheBuilder.newBuilder().expireAfterWrite(Duration.ofMinutes(1)).build();

  /** Returns true once a minute for each kind. */
  public boolean isNews(String kind) {
    seen.cleanUp();
    return seen.size() < MAX_KINDS_A_MINUTE && seen.asMap().putIfAbsent(kind, true) == null;
  }
}
