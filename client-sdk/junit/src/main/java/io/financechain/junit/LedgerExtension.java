package io.financechain.junit;

import io.financechain.client.LedgerClient;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;

/**
 * Gives each test an empty ledger on a real server, which runs in this process on a temporary
 * folder.
 *
 * <pre>{@code
 * @RegisterExtension static final LedgerExtension ledger = new LedgerExtension();
 * }</pre>
 *
 * <p>With {@code @ExtendWith}, a test takes a {@link LedgerClient} or a {@link LedgerClock} as a
 * parameter. Extensions with the same settings share a server, whose addresses stay the same until
 * the JVM ends.
 */
public final class LedgerExtension
    implements BeforeEachCallback, AfterEachCallback, ParameterResolver {
  private final List<String> flags;
  private final InstantSource start;

  /** Makes one with the defaults of {@code serve}. */
  public LedgerExtension() {
    this(List.of(), InstantSource.tick(InstantSource.system(), Duration.ofSeconds(1)));
  }

  private LedgerExtension(List<String> flags, InstantSource start) {
    this.start = start;
    this.flags = flags;
  }

  /** Returns one whose ledgers are strict. */
  public LedgerExtension strict() {
    return with("--strict");
  }

  /** Returns one with another default asset, such as {@code EUR} or {@code POINTS:0}. */
  public LedgerExtension defaultAsset(String code) {
    return with("--default-asset=" + code);
  }

  /** Returns one whose tests begin at this time, in the place of the real one. */
  public LedgerExtension startingAt(Instant time) {
    return new LedgerExtension(flags, InstantSource.fixed(time));
  }

  /** Returns the gRPC address as HOST:PORT. It may be asked for before any test. */
  public String grpcAddress() {
    return server().grpcAddress;
  }

  /** Returns the URL of the HTTP port. */
  public URI httpUrl() {
    return URI.create("http://" + server().httpAddress);
  }

  /** Returns the server's clock. */
  public LedgerClock clock() {
    return server().clock;
  }

  /** Returns the client of the test that is running, which is closed after it. */
  public LedgerClient client() {
    return server().client();
  }

  @Override
  public void beforeEach(ExtensionContext test) throws InterruptedException {
    // A test may have two extensions of one server.
    if (store(test).get(server()) == null) {
      server().begin(start.instant());
      store(test).put(server(), true);
    }
  }

  @Override
  public void afterEach(ExtensionContext test) {
    if (store(test).remove(server()) != null) {
      server().end();
    }
  }

  @Override
  public boolean supportsParameter(ParameterContext parameter, ExtensionContext test) {
    return List.of(LedgerClient.class, LedgerClock.class)
        .contains(parameter.getParameter().getType());
  }

  @Override
  public Object resolveParameter(ParameterContext parameter, ExtensionContext test) {
    return parameter.getParameter().getType() == LedgerClock.class ? clock() : client();
  }

  private static ExtensionContext.Store store(ExtensionContext test) {
    return test.getStore(ExtensionContext.Namespace.create(LedgerExtension.class));
  }

  private LedgerExtension with(String flag) {
    return new LedgerExtension(
        Stream.concat(flags.stream(), Stream.of(flag)).distinct().sorted().toList(), start);
  }

  private IsolatedServer server() {
    return IsolatedServer.with(flags);
  }
}
