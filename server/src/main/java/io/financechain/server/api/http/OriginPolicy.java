package io.financechain.server.api.http;

import static io.financechain.v1.ErrorReason.PERMISSION_DENIED;

import com.google.common.net.HostAndPort;
import com.google.common.net.InetAddresses;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.vertx.core.http.HttpServerRequest;
import org.jspecify.annotations.Nullable;

/**
 * Keeps web pages away from a server that asks for no token. A page can post to any address, but
 * its browser then names it in Origin; and one whose name was made to lead here shows in Host.
 */
public final class OriginPolicy {
  /** For a server that asks for tokens, which a page does not have. */
  public static final OriginPolicy ANY = new OriginPolicy(false, null);

  /** For a server that others reach by names that it cannot know. */
  public static final OriginPolicy SAME_ORIGIN = new OriginPolicy(true, null);

  private final boolean checksOrigin;
  private final @Nullable String ownHost;

  private OriginPolicy(boolean checksOrigin, @Nullable String ownHost) {
    this.checksOrigin = checksOrigin;
    this.ownHost = ownHost;
  }

  /** For a server on loopback, which may also be called by the name that it was given. */
  public static OriginPolicy local(String ownHost) {
    return new OriginPolicy(true, ownHost);
  }

  void check(HttpServerRequest request) {
    if (!checksOrigin) {
      return;
    }
    HostAndPort host = parse(request.getHeader("Host"));
    if (ownHost != null && request.headers().contains("Host") && (host == null || !isLocal(host))) {
      throw refuse("Host", request);
    }
    String origin = request.getHeader("Origin");
    if (origin != null && !isSame(origin, request.isSSL() ? "https://" : "http://", host)) {
      throw refuse("Origin", request);
    }
  }

  private boolean isSame(String origin, String scheme, @Nullable HostAndPort host) {
    HostAndPort site = origin.startsWith(scheme) ? parse(origin.substring(scheme.length())) : null;
    return site != null
        && host != null
        && (site.equals(host)
            || (isLocal(site)
                && isLocal(host)
                && site.getPortOrDefault(0) == host.getPortOrDefault(0)));
  }

  private boolean isLocal(HostAndPort address) {
    String name = address.getHost();
    return name.equals("127.0.0.1")
        || name.equalsIgnoreCase("localhost")
        || name.equalsIgnoreCase(ownHost)
        || (InetAddresses.isInetAddress(name)
            && !name.contains("%")
            && InetAddresses.forString(name).isLoopbackAddress());
  }

  private static @Nullable HostAndPort parse(@Nullable String text) {
    try {
      return text == null ? null : HostAndPort.fromString(text);
    } catch (IllegalArgumentException e) {
      return null;
    }
  }

  private static RefusalException refuse(String header, HttpServerRequest request) {
    return new RefusalException(
        PERMISSION_DENIED,
        "the "
            + header
            + " "
            + Refusal.quote(request.getHeader(header))
            + " is foreign, and a server without --auth answers no other site");
  }
}
