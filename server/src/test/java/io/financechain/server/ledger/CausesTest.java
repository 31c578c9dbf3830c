package io.financechain.server.ledger;

import static io.financechain.server.Items.capture;
import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.hold;
import static io.financechain.server.Items.release;
import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.TestServer;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** An error says which of its possible causes applies, and what would help. */
class CausesTest {
  @RegisterExtension final TestServer server = new TestServer();

  private String end(long holdId, String verb) {
    return server.http(
        "POST", "/v1/holds/" + holdId + "/" + verb, "{}", "Idempotency-Key", verb + holdId);
  }

  @Test
  void aHoldThatHasEndedGivesItsStatusAlsoInAReplay() {
    server.write(deposit("a", "10"));
    for (int i = 0; i < 3; i++) {
      server.write(hold("a", "b", "1", 60));
    }
    server.write(capture(2, "1"));
    server.write(release(3));
    server.clock.advance(Duration.ofSeconds(60));
    Map<Long, String> statuses = Map.of(2L, "CAPTURED", 3L, "RELEASED", 4L, "EXPIRED");

    statuses.forEach(
        (id, status) -> {
          assertThat(end(id, "release")).contains("\"status\":\"" + status + "\"");
          assertThat(end(id, "capture"))
              .contains(
                  "HOLD_NOT_OPEN", status.toLowerCase(Locale.ROOT), "its status is " + status);
        });
    server.restart();
    statuses.forEach(
        (id, status) ->
            assertThat(end(id, "capture")).contains("replayed", "\"status\":\"" + status + "\""));
  }

  @Test
  void anUpdateWithOnlyEmptyValuesIsToldOfTheMask() {
    server.http(
        "POST", "/v1/accounts", "{\"account_id\":\"a\",\"account_metadata\":{\"k\":\"v\"}}");

    for (String body :
        new String[] {
          "{\"account_metadata\":{}}", "{\"owner_key\":\"\"}", "{\"update_mask\":\"*\"}"
        }) {
      assertThat(server.http("PATCH", "/v1/accounts/a", body))
          .startsWith("400")
          .contains("update_mask");
    }
    server.http("PATCH", "/v1/accounts/a", "{\"update_mask\":\"account_metadata\"}");
    assertThat(server.account("a").getAccountMetadataMap()).isEmpty();
  }
}
