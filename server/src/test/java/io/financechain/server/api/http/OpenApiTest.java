package io.financechain.server.api.http;

import static io.financechain.server.Items.deposit;
import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.TestServer;
import io.vertx.core.json.JsonObject;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What a generated client relies on. */
class OpenApiTest {
  @RegisterExtension final TestServer server = new TestServer();

  private JsonObject schemas() {
    return new JsonObject(OpenApi.document(Route.ALL))
        .getJsonObject("components")
        .getJsonObject("schemas");
  }

  @Test
  void requestsAndRepliesListWhatTheyAlwaysHave() {
    JsonObject schemas = schemas();
    assertThat(schemas.fieldNames()).containsAll(RequiredFields.OF_REQUESTS.keySet());
    RequiredFields.OF_REQUESTS.forEach(
        (name, fields) -> {
          assertThat(schemas.getJsonObject(name).getJsonArray("required").getList())
              .isEqualTo(fields);
          assertThat(schemas.getJsonObject(name).getJsonObject("properties").fieldNames())
              .containsAll(fields);
        });
    assertThat(schemas.getJsonObject("Leg").containsKey("required")).isFalse();
    assertThat(schemas.getJsonObject("RecordedLeg").getJsonArray("required"))
        .containsExactly("origin", "destination", "amount", "asset");
    assertThat(schemas.getJsonObject("Receipt").getJsonArray("required"))
        .containsExactly("ledger_id", "sequence", "replayed", "accounts");
  }

  @Test
  void aWatchEndsAfterItsSeconds() {
    server.write(deposit("a", "1"));
    assertThat(server.http("GET", "/v1/watch?seconds=1", ""))
        .startsWith("200")
        .contains("id: 1\n")
        .endsWith("}\n\n");
    for (String wrong : List.of("0", "3601", "1s", "")) {
      assertThat(server.http("GET", "/v1/watch?seconds=" + wrong, ""))
          .startsWith("400")
          .contains("seconds must be");
    }
    assertThat(server.http("GET", "/v1/backup?seconds=1", "")).startsWith("400");
  }
}
