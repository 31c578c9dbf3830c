package io.financechain.server.cli.importer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.financechain.server.Cli;
import io.financechain.server.TestServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** One server for all the tests of a class, and imports into it. */
final class Importing implements BeforeAllCallback, AfterAllCallback {
  static final String HEADER = "type,origin,destination,amount";

  final TestServer server = new TestServer();

  @Override
  public void beforeAll(ExtensionContext context) throws IOException {
    server.beforeEach(context);
  }

  @Override
  public void afterAll(ExtensionContext context) throws IOException {
    server.afterEach(context);
  }

  @CanIgnoreReturnValue
  Cli run(byte[] content, Object... flags) {
    try {
      return server.cli(
          Lists.asList("import", Files.write(server.file("pay.csv"), content), flags).toArray());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** In the text ~ ends a line, and a leading + stands for the usual header. */
  @CanIgnoreReturnValue
  Cli run(String text, Object... flags) {
    return run(text.replaceFirst("^\\+", HEADER).replace('~', '\n').getBytes(UTF_8), flags);
  }

  /** Runs a file that must go through, and returns what was printed. */
  @CanIgnoreReturnValue
  String posts(String text, Object... flags) {
    Cli done = run(text, flags);
    assertThat(done.status()).as(done.err()).isZero();
    return done.out();
  }

  /** Runs a file of which nothing may be posted, and returns why. */
  @CanIgnoreReturnValue
  String stops(String text, Object... flags) {
    long before = server.ledger().getSequence();
    Cli stopped = run(text, flags);
    assertThat(server.ledger().getSequence()).as("the sequence").isEqualTo(before);
    assertThat(stopped.status()).as(stopped.out()).isEqualTo(1);
    assertThat(stopped.err()).contains("nothing was imported");
    return stopped.err();
  }

  String holds(String account) {
    return server.account(account).getBalance() + " " + server.account(account).getAsset();
  }
}
