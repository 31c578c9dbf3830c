package io.financechain.server.api.auth;

import static io.financechain.v1.ErrorReason.AUTH_UNAVAILABLE;
import static io.financechain.v1.ErrorReason.OVERLOADED;
import static io.financechain.v1.ErrorReason.UNAUTHENTICATED;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.common.base.Splitter;
import com.google.common.base.Strings;
import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.common.collect.Sets;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.KeySourceException;
import com.nimbusds.jose.jwk.source.JWKSource;
import com.nimbusds.jose.jwk.source.JWKSourceBuilder;
import com.nimbusds.jose.jwk.source.RateLimitReachedException;
import com.nimbusds.jose.proc.BadJOSEException;
import com.nimbusds.jose.proc.DefaultJOSEObjectTypeVerifier;
import com.nimbusds.jose.proc.JWSVerificationKeySelector;
import com.nimbusds.jose.proc.SecurityContext;
import com.nimbusds.jose.util.DefaultResourceRetriever;
import com.nimbusds.jose.util.Resource;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.proc.BadJWTException;
import com.nimbusds.jwt.proc.DefaultJWTClaimsVerifier;
import com.nimbusds.jwt.proc.DefaultJWTProcessor;
import io.financechain.server.access.Caller;
import io.financechain.server.access.Scope;
import io.financechain.server.files.TextFiles;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.shares.Budget;
import io.financechain.server.shares.FairPool;
import io.financechain.server.shares.Holder;
import java.io.IOException;
import java.net.URI;
import java.net.URL;
import java.nio.file.Path;
import java.text.ParseException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Date;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Checks JWTs, on threads of its own: a signature is slow, and fetching the keys may block. What
 * passes is remembered briefly, so a key that the issuer withdraws soon stops counting.
 */
final class Jwts implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Jwts.class);
  private static final Duration CLOCK_SKEW = Duration.ofSeconds(5);
  private static final int FETCH_MILLIS = 5_000;
  private static final int MAX_JWKS_BYTES = 1 << 20;
  private static final int THREADS = 2;
  private static final int MAX_WAITING = 1024;
  private static final long MAX_REMEMBERED_CHARACTERS = 8 << 20;
  private static final String SCOPE_PREFIX = "financechain:";

  private final InstantSource clock;
  private final List<String> scopeClaims;
  private final DefaultJWTProcessor<SecurityContext> processor = new DefaultJWTProcessor<>();
  private final Cache<String, Passed> passed =
      CacheBuilder.newBuilder()
          .maximumWeight(MAX_REMEMBERED_CHARACTERS)
          .weigher((String token, Passed unused) -> token.length())
          .expireAfterWrite(Duration.ofMinutes(1))
          .build();
  private final ExecutorService checkers =
      Executors.newFixedThreadPool(
          THREADS, new ThreadFactoryBuilder().setNameFormat("jwt-%d").setDaemon(true).build());
  private final FairPool turns = new FairPool(checkers, THREADS);
  private final Budget waiting = new Budget(MAX_WAITING);

  private volatile boolean keysReached = true;

  private record Passed(Caller caller, Instant until) {}

  @SuppressWarnings("JavaUtilDate") // Nimbus has no other.
  Jwts(Issuer issuer, InstantSource clock) {
    this.clock = clock;
    this.scopeClaims = issuer.scopeClaims();
    JWKSource<SecurityContext> keys =
        JWKSourceBuilder.create(issuer.keys(), Jwts::fetch)
            .refreshAheadCache(false)
            .outageTolerant(Duration.ofHours(1).toMillis())
            .build();
    // Only public-key algorithms: with a shared secret, a public key could be made to sign.
    processor.setJWSKeySelector(
        new JWSVerificationKeySelector<>(
            Sets.union(JWSAlgorithm.Family.RSA, JWSAlgorithm.Family.EC), keys));
    processor.setJWSTypeVerifier(
        new DefaultJOSEObjectTypeVerifier<>(
            JOSEObjectType.JWT,
            new JOSEObjectType("at+jwt"),
            new JOSEObjectType("application/at+jwt"),
            null));
    DefaultJWTClaimsVerifier<SecurityContext> claims =
        new DefaultJWTClaimsVerifier<>(
            issuer.audience(),
            new JWTClaimsSet.Builder().issuer(issuer.name()).build(),
            new HashSet<>(List.of("sub", "exp"))) {
          @Override
          protected Date currentTime() {
            return Date.from(clock.instant());
          }
        };
    claims.setMaxClockSkew((int) CLOCK_SKEW.toSeconds());
    processor.setJWTClaimsSetVerifier(claims);
  }

  CompletableFuture<Caller> check(String token) {
    Caller known = remembered(token);
    if (known != null) {
      return completedFuture(known);
    }
    // Whose it is cannot be known yet, so each JWT has a share of its own.
    Holder holder = new Holder(Holder.Kind.UNCHECKED, token);
    if (!waiting.tryTake(holder, 1)) {
      throw overloaded();
    }
    try {
      return CompletableFuture.supplyAsync(() -> checkNow(token), turns.of(holder))
          .whenComplete((caller, failure) -> waiting.release(holder, 1));
    } catch (RejectedExecutionException e) {
      throw overloaded();
    }
  }

  @Override
  public void close() {
    checkers.shutdownNow();
  }

  private static Resource fetch(URL keys) throws IOException {
    if (keys.getProtocol().equals("file")) {
      return new Resource(TextFiles.read(Path.of(URI.create(keys.toString()))), null);
    }
    return new DefaultResourceRetriever(FETCH_MILLIS, FETCH_MILLIS, MAX_JWKS_BYTES)
        .retrieveResource(keys);
  }

  private @Nullable Caller remembered(String token) {
    Passed known = passed.getIfPresent(token);
    return known != null && clock.instant().isBefore(known.until()) ? known.caller() : null;
  }

  private Caller checkNow(String token) {
    Caller known = remembered(token);
    if (known != null) {
      return known;
    }
    try {
      JWTClaimsSet claims = processor.process(token, null);
      keysReached = true;
      if (claims.getExpirationTime() == null || Strings.isNullOrEmpty(claims.getSubject())) {
        throw refused("it needs exp and sub");
      }
      Caller caller = caller(claims);
      passed.put(
          token, new Passed(caller, claims.getExpirationTime().toInstant().plus(CLOCK_SKEW)));
      return caller;
    } catch (RateLimitReachedException e) {
      throw keysReached ? refused("the issuer has no such key") : unavailable();
    } catch (KeySourceException e) {
      LOG.error("Cannot get the issuer's keys: {}", e.getMessage());
      keysReached = false;
      throw unavailable();
    } catch (BadJWTException e) {
      throw refused(Refusal.quote(String.valueOf(e.getMessage())));
    } catch (BadJOSEException | JOSEException e) {
      throw refused("it is not an access token signed by a key of the issuer");
    } catch (RefusalException e) {
      throw e;
    } catch (ParseException | RuntimeException e) {
      // Nimbus throws unchecked for some malformed tokens, such as one whose header is null.
      throw refused("it or one of its claims is malformed");
    }
  }

  private Caller caller(JWTClaimsSet claims) throws ParseException {
    Set<Scope> scopes = EnumSet.noneOf(Scope.class);
    for (String claim : scopeClaims) {
      for (String word : words(claims, claim)) {
        Scope scope =
            Scope.named(
                word.startsWith(SCOPE_PREFIX) ? word.substring(SCOPE_PREFIX.length()) : word);
        if (scope != null) {
          scopes.add(scope);
        }
      }
    }
    List<String> prefixes = limit(claims, "accounts");
    List<String> ledgers = limit(claims, "ledgers");
    try {
      return new Caller(
          "jwt:" + claims.getSubject(),
          scopes,
          prefixes,
          Strings.nullToEmpty(claims.getStringClaim("key_namespace")),
          ledgers);
    } catch (RefusalException e) {
      throw refused(e.refusal().message());
    }
  }

  /** An entry of a list of roles is one name: the role "helpdesk admin" is no `admin`. */
  private static List<String> words(JWTClaimsSet claims, String name) throws ParseException {
    List<String> entries = strings(claims, name);
    return name.equals("scope") || name.equals("scp") || claims.getClaim(name) instanceof String
        ? Splitter.on(' ').splitToList(String.join(" ", entries))
        : entries;
  }

  /** An empty claim is refused, since an absent one sets no limit. */
  private static List<String> limit(JWTClaimsSet claims, String name) throws ParseException {
    List<String> values = strings(claims, name);
    if (values.isEmpty() && claims.getClaims().containsKey(name)) {
      throw refused("its claim " + name + " is empty");
    }
    return values;
  }

  private static List<String> strings(JWTClaimsSet claims, String name) throws ParseException {
    if (claims.getClaim(name) instanceof String one) {
      return List.of(one);
    }
    List<String> many = claims.getStringListClaim(name);
    return many == null ? List.of() : many.stream().map(Strings::nullToEmpty).toList();
  }

  private static RefusalException refused(String cause) {
    return new RefusalException(UNAUTHENTICATED, "the JWT is refused: " + cause);
  }

  private static RefusalException overloaded() {
    return new RefusalException(OVERLOADED, "too many tokens wait to be checked; try again");
  }

  private static RefusalException unavailable() {
    return new RefusalException(
        AUTH_UNAVAILABLE, "the server cannot get the issuer's keys; try again");
  }
}
