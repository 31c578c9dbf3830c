package io.financechain.server.cluster.raft;

import static java.util.Objects.requireNonNull;

import com.google.common.net.HostAndPort;
import io.financechain.server.ledger.Asset;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.UnknownHostException;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.net.ssl.KeyManager;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509KeyManager;
import org.jspecify.annotations.Nullable;

/**
 * How a node takes part in a cluster.
 *
 * @param peers Raft addresses by the nodes' names, with its own
 * @param listen where it takes Raft's calls
 * @param defaultAsset what the default ledger's must be; if null, any
 * @param makesStrict whether new ledgers are strict unless told otherwise
 * @param tls null for none
 * @param insecure whether a node beyond loopback may be added without TLS
 * @param logBytes each Raft log keeps from this much to twice as much
 */
public record NodeOptions(
    String name,
    Map<String, String> peers,
    InetSocketAddress listen,
    @Nullable Asset defaultAsset,
    boolean makesStrict,
    @Nullable MutualTls tls,
    boolean insecure,
    long logBytes) {
  /** A node's certificate, and who must have signed those of the others. */
  public static final class MutualTls {
    private final X509KeyManager keys;
    private final PeerTrust trust;

    public MutualTls(X509KeyManager keys, Supplier<TrustManagerFactory> authorities) {
      this.keys = keys;
      this.trust = new PeerTrust(authorities);
    }

    public KeyManager keys() {
      return keys;
    }

    public TrustManager trust() {
      return trust;
    }

    public void checkOwnCertificate() {
      trust.checkOwn(keys);
    }
  }

  public String address() {
    return requireNonNull(peers.get(name));
  }

  /** Reads HOST:PORT, with brackets around an IPv6 host. Returns null for anything else. */
  public static @Nullable HostAndPort parseAddress(String text) {
    try {
      HostAndPort address = HostAndPort.fromString(text);
      return address.hasPort() && address.getHost().matches("[\\w.:%-]+") ? address : null;
    } catch (IllegalArgumentException e) {
      return null;
    }
  }

  /**
   * Returns why gRPC cannot call the host of a HOST:PORT, or null. It takes only what a URL can
   * hold, and reads two names as schemes.
   */
  public static @Nullable String hostProblem(String address) {
    String host = HostAndPort.fromString(address).getHost();
    try {
      new URI(null, null, host, -1, null, null, null).parseServerAuthority();
    } catch (URISyntaxException e) {
      return "the host name "
          + host
          + (host.contains("_") ? " has a '_', which is not allowed" : " is not valid")
          + "; give the node's IP address, or a name of letters, digits, '-' and '.'";
    }
    return host.equalsIgnoreCase("dns") || host.equalsIgnoreCase("unix")
        ? "the host name " + host + " is reserved; give the node's IP address or its full name"
        : null;
  }

  /** Returns whether a text is HOST:PORT with a port that others can call. */
  public static boolean isAddress(String text) {
    HostAndPort address = parseAddress(text);
    return address != null && address.getPort() > 0;
  }

  /** Returns whether a HOST:PORT leads only to this machine. It may ask the name service. */
  public static boolean isLoopback(String address) {
    try {
      return Stream.of(InetAddress.getAllByName(HostAndPort.fromString(address).getHost()))
          .allMatch(InetAddress::isLoopbackAddress);
    } catch (UnknownHostException e) {
      return false;
    }
  }
}
