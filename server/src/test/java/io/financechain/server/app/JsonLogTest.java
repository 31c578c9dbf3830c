package io.financechain.server.app;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import io.financechain.server.Log;
import io.financechain.server.TestServer;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.slf4j.LoggerFactory;

class JsonLogTest {
  @RegisterExtension final Log log = new Log();
  @RegisterExtension final TestServer server = new TestServer();

  @Test
  void aCallsLineHasItsFields() throws IOException {
    server.askForTokens(TestServer.caller("clerk", "read"));
    Logger requests = (Logger) LoggerFactory.getLogger("io.financechain.requests");
    List<String> lines = new CopyOnWriteArrayList<>();
    AppenderBase<ILoggingEvent> appender =
        new AppenderBase<>() {
          @Override
          protected void append(ILoggingEvent event) {
            lines.add(new String(new JsonLog().encode(event), UTF_8));
          }
        };
    appender.start();
    requests.addAppender(appender);
    try {
      server
          .as("clerk")
          .http(
              "GET",
              "/v1/accounts/a",
              "",
              "traceparent",
              "00-" + "a".repeat(32) + "-" + "b".repeat(16) + "-01");
      TestServer.await(() -> !lines.isEmpty());
    } finally {
      requests.detachAppender(appender);
    }
    JsonObject line = new JsonObject(lines.get(0));
    assertThat(line.getMap())
        .containsAllEntriesOf(
            Map.of(
                "call",
                "GetAccount",
                "actor",
                "clerk",
                "outcome",
                "ACCOUNT_NOT_FOUND",
                "trace_id",
                "a".repeat(32)));
    assertThat(line.getDouble("duration_ms")).isPositive();
  }
}
