package io.financechain.server.api.auth;

import static io.financechain.v1.ErrorReason.UNAUTHENTICATED;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.financechain.server.access.Caller;
import io.financechain.server.refusal.RefusalException;
import io.grpc.Metadata;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Turns an Authorization header into a caller. It never blocks, and no message of its has a token.
 */
public final class Authenticator implements AutoCloseable {
  public static final Metadata.Key<String> HEADER =
      Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER);

  private static final String SCHEME = "Bearer ";
  private static final CompletableFuture<Caller> ANYONE = completedFuture(Caller.ANYONE);

  private final @Nullable LiveTokens tokens;
  private final @Nullable Jwts jwts;

  /** With neither a file nor an issuer, anyone may do anything. */
  public Authenticator(@Nullable Path authFile, @Nullable Issuer issuer, InstantSource clock) {
    this.tokens = authFile == null ? null : new LiveTokens(new TokenFile(authFile));
    this.jwts = issuer == null ? null : new Jwts(issuer, clock);
  }

  /** Returns a few words that differ if two auth files give different rights. */
  public String describeTokens() {
    return tokens == null ? "none" : tokens.describe();
  }

  /** The future fails with a {@link RefusalException}. */
  public CompletableFuture<Caller> authenticate(@Nullable String header) {
    if (tokens == null && jwts == null) {
      return ANYONE;
    }
    try {
      if (header == null || !header.regionMatches(true, 0, SCHEME, 0, SCHEME.length())) {
        throw new RefusalException(
            UNAUTHENTICATED, "this needs a token, sent as Authorization: Bearer TOKEN");
      }
      String token = header.substring(SCHEME.length()).strip();
      if (jwts != null && token.contains(".")) {
        return jwts.check(token);
      }
      Caller caller = tokens == null ? null : tokens.find(token);
      if (caller == null) {
        throw new RefusalException(UNAUTHENTICATED, "the token is unknown or was revoked");
      }
      return completedFuture(caller);
    } catch (RefusalException e) {
      return failedFuture(e);
    }
  }

  @Override
  public void close() {
    if (tokens != null) {
      tokens.close();
    }
    if (jwts != null) {
      jwts.close();
    }
  }
}
