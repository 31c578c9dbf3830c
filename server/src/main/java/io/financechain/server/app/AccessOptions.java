package io.financechain.server.app;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.financechain.server.api.auth.Authenticator;
import io.financechain.server.api.auth.Issuer;
import io.financechain.server.api.http.Cors;
import io.financechain.server.api.http.OriginPolicy;
import io.financechain.server.refusal.Refusal;
import java.net.InetSocketAddress;
import java.net.MalformedURLException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Option;

/** The flags of `serve` that say who may call it. */
public final class AccessOptions {
  @Option(
      names = "--auth",
      paramLabel = "FILE",
      description = "Ask for the tokens that 'token create' put in this file.")
  public @Nullable Path auth;

  @Option(
      names = "--jwt-issuer",
      paramLabel = "ISSUER",
      description = "Take JWTs with this 'iss'. It needs --jwt-audience and --jwks.")
  public @Nullable String jwtIssuer;

  @Option(
      names = "--jwt-audience",
      paramLabel = "AUDIENCE",
      description = "What their 'aud' must include.")
  public @Nullable String jwtAudience;

  @Option(
      names = "--jwks",
      paramLabel = "URL",
      description = "The issuer's keys: an https URL, or a file.")
  public @Nullable String jwks;

  @Option(
      names = "--jwt-scope-claim",
      split = ",",
      paramLabel = "NAME",
      description = "The claim that holds a JWT's scopes, such as roles. Default: scope,scp")
  public @Nullable List<String> jwtScopeClaims;

  @Option(
      names = "--cors-origin",
      split = ",",
      paramLabel = "ORIGIN",
      description =
          "Let pages of this site, such as https://app.example, call with a token. Repeat it for more.")
  public @Nullable List<String> corsOrigins;

  @Option(
      names = "--tls-cert",
      paramLabel = "FILE",
      description = "Serve both ports over TLS, with this certificate chain in PEM.")
  public @Nullable Path tlsCert;

  @Option(names = "--tls-key", paramLabel = "FILE", description = "Its private key in PEM.")
  public @Nullable Path tlsKey;

  @Option(
      names = "--tls-client-ca",
      paramLabel = "FILE",
      description = "Also ask each caller for a certificate that this one has signed.")
  public @Nullable Path tlsClientCa;

  @Option(
      names = "--allow-reset",
      description = "Let an admin token reset the ledger. With no tokens, anyone can.")
  public boolean allowReset;

  @Option(
      names = "--insecure",
      description = "Go beyond loopback with no tokens, or with no TLS between nodes.")
  public boolean insecure;

  /** Returns what is wrong with the flags together, or null. */
  public @Nullable String conflict() {
    if ((tlsCert == null) != (tlsKey == null) || (tlsClientCa != null && tlsCert == null)) {
      return "TLS needs both --tls-cert and --tls-key";
    }
    if ((jwtIssuer == null) != (jwtAudience == null) || (jwtIssuer == null) != (jwks == null)) {
      return "JWTs need all of --jwt-issuer, --jwt-audience and --jwks";
    }
    if (jwtScopeClaims != null
        && (jwtIssuer == null
            || jwtScopeClaims.isEmpty()
            || jwtScopeClaims.stream().anyMatch(String::isBlank))) {
      return "--jwt-scope-claim needs the name of a claim, and --jwt-issuer";
    }
    if (corsOrigins != null && !asksForTokens()) {
      return "--cors-origin needs --auth or a JWT issuer: without tokens, that site's pages could move money";
    }
    return corsOrigins == null
        ? null
        : corsOrigins.stream()
            .filter(origin -> Cors.normalised(origin) == null)
            .map(
                origin ->
                    "--cors-origin has "
                        + Refusal.quote(origin)
                        + ", which is not an origin such as https://app.example:8443, with no path and no *")
            .findFirst()
            .orElse(null);
  }

  public boolean asksForTokens() {
    return auth != null || jwtIssuer != null;
  }

  /** Returns what nodes compare of these flags. Their files may have different names. */
  String describe(Authenticator authenticator) {
    List<String> flags = new ArrayList<>();
    if (auth != null) {
      flags.add("--auth (" + authenticator.describeTokens() + ")");
    }
    if (jwks != null) {
      flags.add("--jwt-issuer " + jwtIssuer + " --jwt-audience " + jwtAudience);
      flags.add("--jwks " + (jwks.contains("://") ? jwks : "FILE"));
    }
    if (jwtScopeClaims != null) {
      flags.add("--jwt-scope-claim " + String.join(",", jwtScopeClaims));
    }
    if (tlsCert != null) {
      flags.add(tlsClientCa == null ? "--tls-cert" : "--tls-cert --tls-client-ca");
    }
    if (insecure) {
      flags.add("--insecure");
    }
    return String.join(" ", flags);
  }

  Authenticator authenticator(InstantSource clock) {
    Issuer issuer =
        jwtIssuer == null
            ? null
            : new Issuer(
                jwtIssuer,
                requireNonNull(jwtAudience),
                keysUrl(requireNonNull(jwks)),
                requireNonNullElse(jwtScopeClaims, List.of("scope", "scp")));
    return new Authenticator(auth, issuer, clock);
  }

  OriginPolicy originPolicy(String ownHost) {
    if (asksForTokens()) {
      return OriginPolicy.ANY;
    }
    return insecure ? OriginPolicy.SAME_ORIGIN : OriginPolicy.local(ownHost);
  }

  Cors cors() {
    return new Cors(requireNonNullElse(corsOrigins, List.of()));
  }

  @Nullable PortTls tls(TlsRenewals renewals) {
    return tlsCert == null
        ? null
        : new PortTls(renewals, tlsCert, requireNonNull(tlsKey), tlsClientCa);
  }

  /** Refuses an address that would open the ledger to others unasked. */
  void checkExposure(String flag, InetSocketAddress address) {
    if (address.getAddress().isLoopbackAddress()) {
      return;
    }
    if (!asksForTokens() && !insecure) {
      throw new ConfigException(
          flag
              + " "
              + address.getHostString()
              + " is not loopback, and anyone who reaches it could move money; give --auth FILE, or --insecure");
    }
    if (!asksForTokens() || tlsCert == null) {
      LoggerFactory.getLogger(AccessOptions.class)
          .warn(
              "{} is beyond loopback, and {}",
              flag,
              asksForTokens()
                  ? "without --tls-cert tokens travel in the clear"
                  : "anyone who reaches it can move money");
    }
  }

  private static URL keysUrl(String place) {
    try {
      if (!place.contains("://")) {
        if (!Files.isReadable(Path.of(place))) {
          throw new ConfigException(
              "--jwks " + place + " is neither a URL nor a file that can be read");
        }
        return Path.of(place).toUri().toURL();
      }
      URI uri = new URI(place);
      boolean local =
          Set.of("localhost", "127.0.0.1", "[::1]").contains(String.valueOf(uri.getHost()));
      if (!place.startsWith("https://") && !(place.startsWith("http://") && local)) {
        throw new ConfigException(
            "--jwks must be https: whoever can change those keys can make tokens");
      }
      return uri.toURL();
    } catch (URISyntaxException | MalformedURLException | IllegalArgumentException e) {
      throw new ConfigException("--jwks is not a valid URL", e);
    }
  }
}
