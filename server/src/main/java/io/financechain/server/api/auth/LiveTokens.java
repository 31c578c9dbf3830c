package io.financechain.server.api.auth;

import static io.financechain.v1.ErrorReason.AUTH_UNAVAILABLE;
import static io.financechain.v1.ErrorReason.PERMISSION_DENIED;

import com.google.common.collect.Maps;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import io.financechain.server.access.Caller;
import io.financechain.server.api.auth.TokenFile.Token;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The tokens of the auth file as it is now. While the file is unreadable none is taken, since the
 * edit that broke it may have been meant to revoke one.
 */
final class LiveTokens implements AutoCloseable {
  /** The `token` command outwaits this, so its change is in force when it returns. */
  static final Duration POLL = Duration.ofMillis(100);

  private static final Logger LOG = LoggerFactory.getLogger(LiveTokens.class);

  private final TokenFile file;
  private final ScheduledExecutorService poller =
      Executors.newSingleThreadScheduledExecutor(
          new ThreadFactoryBuilder().setNameFormat("tokens").setDaemon(true).build());

  private String text;
  private volatile String digest = "";
  private volatile @Nullable Map<String, Token> byHash;

  @SuppressWarnings("FutureReturnValueIgnored") // A poll catches what it throws.
  LiveTokens(TokenFile file) {
    this.file = file;
    this.text = file.text();
    this.byHash = index(file.parse(text));
    poller.scheduleWithFixedDelay(
        this::poll, POLL.toMillis(), POLL.toMillis(), TimeUnit.MILLISECONDS);
  }

  @Nullable Caller find(String token) {
    Map<String, Token> tokens = byHash;
    if (tokens == null) {
      throw new RefusalException(
          AUTH_UNAVAILABLE, "the server cannot read its auth file; try again");
    }
    Token found = tokens.get(TokenFile.sha256(token));
    if (found != null && !found.emptied().isEmpty()) {
      throw new RefusalException(PERMISSION_DENIED, "this token " + whyItIsOff(found));
    }
    return found == null ? null : found.caller();
  }

  String describe() {
    return byHash == null ? "a file that cannot be read" : "tokens with the hash " + digest;
  }

  @Override
  public void close() {
    poller.shutdown();
  }

  private void poll() {
    try {
      String now = file.text();
      if (byHash == null || !now.equals(text)) {
        Map<String, Token> tokens = index(file.parse(now));
        byHash = tokens;
        text = now;
        LOG.info("The auth file has changed, and has {} tokens", tokens.size());
      }
    } catch (RuntimeException | OutOfMemoryError e) {
      if (byHash != null) {
        LOG.error("No token is taken until this is mended: {}", e.getMessage());
      }
      byHash = null;
    }
  }

  private Map<String, Token> index(List<Token> tokens) {
    digest =
        TokenFile.sha256(
                tokens.stream()
                    .map(
                        token ->
                            token.sha256()
                                + token.caller().fingerprint()
                                + token.rate()
                                + token.emptied())
                    .sorted()
                    .collect(Collectors.joining()))
            .substring(0, 8);
    for (Token token : tokens) {
      if (!token.emptied().isEmpty()) {
        LOG.warn("The token {} {}", Refusal.quote(token.caller().name()), whyItIsOff(token));
      }
    }
    return Maps.uniqueIndex(tokens, Token::sha256);
  }

  private static String whyItIsOff(Token token) {
    return "can do nothing: in the auth file, its limit on "
        + String.join(" and ", token.emptied())
        + " is empty. Fill that in, or delete the field to have no such limit";
  }
}
