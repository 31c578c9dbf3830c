package io.financechain.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.qos.logback.classic.LoggerContext;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.slf4j.LoggerFactory;

/** What the server logs during a test, with every request, as the real appender prints it. */
public final class Log implements BeforeEachCallback, AfterEachCallback {
  private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
  private final LoggerContext context = (LoggerContext) LoggerFactory.getILoggerFactory();
  private PrintStream before;

  @Override
  public void beforeEach(ExtensionContext test) {
    before = System.err;
    System.setErr(new PrintStream(bytes, true, UTF_8));
    context.getLogger("io.financechain.requests").setLevel(ch.qos.logback.classic.Level.DEBUG);
  }

  @Override
  public void afterEach(ExtensionContext test) {
    context.getLogger("io.financechain.requests").setLevel(null);
    System.setErr(before);
  }

  public String text() {
    return bytes.toString(UTF_8);
  }
}
