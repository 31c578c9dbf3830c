package io.financechain.client;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.financechain.format.VerifierKey;
import io.financechain.format.WitnessPolicy;
import io.grpc.ChannelCredentials;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.ManagedChannelBuilder;
import io.grpc.TlsChannelCredentials;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Says how a {@link LedgerClient} reaches its server. */
public final class ClientBuilder {
  private static final int KEEPALIVE_SECONDS = 15;

  private final String addresses;
  private String ledger = "";
  private String expectedLedgerId = "";
  private @Nullable String verifierKey;
  private @Nullable WitnessPolicy witnesses;
  private @Nullable Supplier<String> tokens;
  private ChannelCredentials credentials = InsecureChannelCredentials.create();
  private Duration timeout = Duration.ofSeconds(30);
  private boolean waitForServer = true;
  private BiFunction<String, ChannelCredentials, ManagedChannelBuilder<?>> transport =
      Grpc::newChannelBuilder;

  ClientBuilder(String addresses) {
    this.addresses = addresses;
  }

  /** Names the ledger; {@code default} by default. */
  @CanIgnoreReturnValue
  public ClientBuilder ledger(String name) {
    ledger = name;
    return this;
  }

  /** Has every write and watch refused unless the ledger has this id: a guard against a reset. */
  @CanIgnoreReturnValue
  public ClientBuilder expectedLedgerId(String id) {
    expectedLedgerId = id;
    return this;
  }

  /**
   * Names the key that checkpoints must be signed with. Without it the client trusts the first one
   * that the server names, which shows damage but not a dishonest operator.
   *
   * @throws IllegalArgumentException if that is no verifier key
   */
  @CanIgnoreReturnValue
  public ClientBuilder verifierKey(String key) {
    verifierKey = VerifierKey.parse(key).toString();
    return this;
  }

  /**
   * Has every {@code verify} method use a witnessed checkpoint, and require this policy's quorum.
   */
  @CanIgnoreReturnValue
  public ClientBuilder witnessPolicy(WitnessPolicy policy) {
    witnesses = policy;
    return this;
  }

  /** Sends a token or a JWT with every call. */
  @CanIgnoreReturnValue
  public ClientBuilder token(String token) {
    return token(() -> token);
  }

  /** Asks for a token at every attempt, as for JWTs that expire. The supplier should not block. */
  @CanIgnoreReturnValue
  public ClientBuilder token(Supplier<String> supplier) {
    tokens = supplier;
    return this;
  }

  /** Uses TLS, and trusts the system's certificate authorities. */
  @CanIgnoreReturnValue
  public ClientBuilder tls() {
    return credentials(TlsChannelCredentials.create());
  }

  /** Uses TLS, and trusts only the certificates of a PEM file. */
  @CanIgnoreReturnValue
  public ClientBuilder tls(Path trusted) throws IOException {
    return credentials(TlsChannelCredentials.newBuilder().trustManager(trusted.toFile()).build());
  }

  /** Uses TLS with a client certificate. All are PEM files, and the key is in PKCS #8. */
  @CanIgnoreReturnValue
  public ClientBuilder tls(Path trusted, Path certificate, Path key) throws IOException {
    return credentials(
        TlsChannelCredentials.newBuilder()
            .trustManager(trusted.toFile())
            .keyManager(certificate.toFile(), key.toFile())
            .build());
  }

  /** Secures the connection in any way that gRPC can. */
  @CanIgnoreReturnValue
  public ClientBuilder credentials(ChannelCredentials grpcCredentials) {
    credentials = grpcCredentials;
    return this;
  }

  /**
   * Makes gRPC's builder for each target and its credentials, as for event loops, a proxy or
   * interceptors of your own. The client then turns off its retries and sets its keepalive.
   */
  @CanIgnoreReturnValue
  public ClientBuilder transport(
      BiFunction<String, ChannelCredentials, ManagedChannelBuilder<?>> builders) {
    transport = builders;
    return this;
  }

  /** Sets how long a call may take with all its retries; 30 seconds by default. */
  @CanIgnoreReturnValue
  public ClientBuilder timeout(Duration limit) {
    if (limit.isNegative() || limit.isZero() || limit.toDays() > 365) {
      throw new IllegalArgumentException("a timeout is more than zero and at most a year");
    }
    timeout = limit;
    return this;
  }

  /**
   * Says whether a call that finds no server tries until its timeout, as by default, or fails at
   * once.
   */
  @CanIgnoreReturnValue
  public ClientBuilder waitForServer(boolean wait) {
    waitForServer = wait;
    return this;
  }

  /**
   * Returns a client, which connects at its first call.
   *
   * @throws IllegalArgumentException if an address is neither {@code HOST:PORT} nor a target that
   *     gRPC knows
   */
  public LedgerClient build() {
    List<Servers.Server> servers =
        Stream.of(addresses.split(",", -1))
            .map(String::strip)
            .map(ClientBuilder::checked)
            .distinct()
            .toList()
            .stream()
            .map(address -> new Servers.Server(address, new ReconnectingChannel(channels(address))))
            .toList();
    return new LedgerClient(
        new Session(
            new Connection(new Servers(servers), ledger, tokens, timeout, waitForServer),
            expectedLedgerId),
        verifierKey,
        witnesses);
  }

  private static String checked(String address) {
    if (address.isEmpty() || address.startsWith("http:") || address.startsWith("https:")) {
      throw new IllegalArgumentException(
          "give the server's gRPC address as HOST:PORT, such as 127.0.0.1:50051, and not a URL");
    }
    if (!address.contains("/") && !hasHost(address)) {
      throw new IllegalArgumentException(
          "'"
              + address
              + "' is not HOST:PORT"
              + (address.contains("_")
                  ? ": a host name cannot have '_'; give another name, or the IP address"
                  : ", such as 127.0.0.1:50051"));
    }
    return address;
  }

  /** This is the test that gRPC makes. */
  private static boolean hasHost(String address) {
    try {
      return new URI("//" + address).getHost() != null;
    } catch (URISyntaxException e) {
      return false;
    }
  }

  /** Later changes to this builder do not reach the channels. */
  private Supplier<ManagedChannel> channels(String address) {
    ChannelCredentials chosen = credentials;
    BiFunction<String, ChannelCredentials, ManagedChannelBuilder<?>> builders = transport;
    String target =
        address.contains("/")
            ? address
            : "dns:///" + address.replace("[", "%5B").replace("]", "%5D");
    return () -> channel(builders.apply(target, chosen));
  }

  private static ManagedChannel channel(ManagedChannelBuilder<?> builder) {
    return builder
        .disableRetry()
        .keepAliveTime(KEEPALIVE_SECONDS, TimeUnit.SECONDS)
        .keepAliveTimeout(KEEPALIVE_SECONDS, TimeUnit.SECONDS)
        .build();
  }
}
