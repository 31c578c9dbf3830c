package io.financechain.server.access;

import static io.financechain.server.Items.capture;
import static io.financechain.server.Items.define;
import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.hold;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.leg;
import static io.financechain.server.Items.open;
import static io.financechain.server.Items.post;
import static io.financechain.server.Items.release;
import static io.financechain.server.Items.reverse;
import static io.financechain.server.Items.status;
import static io.financechain.server.Items.transfer;
import static io.financechain.server.Items.update;
import static io.financechain.server.Items.withdraw;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Ascii;
import com.google.common.base.Splitter;
import com.google.protobuf.Message;
import io.financechain.format.SigningKey;
import io.financechain.server.TestServer;
import io.financechain.server.json.Json;
import io.financechain.v1.AccountStatus;
import io.financechain.v1.AdminServiceGrpc;
import io.financechain.v1.BatchItem;
import io.financechain.v1.BatchRequest;
import io.financechain.v1.LedgerServiceGrpc;
import io.grpc.CallOptions;
import io.grpc.MethodDescriptor;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.ClientCalls;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.NullSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Which scope each call needs, at both doors. */
class ScopesTest {
  private static final List<String> SCOPES =
      List.of("read", "write", "deposit", "metrics", "admin");
  private static final String DENIED = "PERMISSION_DENIED";

  @RegisterExtension final TestServer server = new TestServer();

  @BeforeEach
  void askForTokens() throws IOException {
    server.batch(
        List.of(
            deposit("a", "1000"),
            transfer("a", "b", "1"),
            withdraw("a", "1"),
            hold("a", "b", "1")));
    server.askForTokens(
        Stream.concat(
                SCOPES.stream().map(scope -> TestServer.caller(scope, scope)),
                Stream.of(TestServer.caller("all", String.join(" ", SCOPES))))
            .toArray(Caller[]::new));
  }

  @ParameterizedTest
  @NullSource
  @ValueSource(strings = {"unknown", "a.b.c"})
  @SuppressWarnings("unchecked")
  void everyCallAndRouteNeedsAKnownToken(String token) {
    JsonObject paths =
        new JsonObject(server.as(token).http("GET", "/openapi.json", "").substring(4))
            .getJsonObject("paths");
    List<String> routes = new ArrayList<>(List.of("POST /reset", "GET /balance", "GET /metrics"));
    paths.forEach(
        path ->
            ((JsonObject) path.getValue())
                .fieldNames()
                .forEach(
                    method ->
                        routes.add(
                            Ascii.toUpperCase(method)
                                + " "
                                + path.getKey().replaceAll("\\{\\w+}", "1"))));

    assertThat(routes)
        .hasSizeGreaterThan(30)
        .allSatisfy(route -> assertThat(http(route, "")).startsWith("401"));
    assertThat(http("POST /event", "type=deposit&destination=a&amount=1")).startsWith("401");
    assertThat(
            server
                .request("GET", "/v1/ledger", new byte[0])
                .headers()
                .firstValue("WWW-Authenticate"))
        .contains("Bearer");
    assertThat(
            Stream.of(
                    LedgerServiceGrpc.getServiceDescriptor(),
                    AdminServiceGrpc.getServiceDescriptor())
                .flatMap(service -> service.getMethods().stream()))
        .hasSizeGreaterThan(25)
        .allSatisfy(
            method -> {
              Message empty =
                  ((MethodDescriptor.PrototypeMarshaller<Message>) method.getRequestMarshaller())
                      .getMessagePrototype();
              assertThat(
                      TestServer.refusal(
                          () ->
                              ClientCalls.blockingUnaryCall(
                                  server.channel(),
                                  (MethodDescriptor<Message, Message>) method,
                                  CallOptions.DEFAULT,
                                  empty)))
                  .startsWith("UNAUTHENTICATED");
            });
    assertThat(List.of(http("GET /healthz", ""), http("GET /readyz", ""))).containsOnly("200 OK");
    assertThat(server.as("read").ledger().getSequence()).isEqualTo(4);
  }

  @Test
  void eachWriteNeedsItsScopeAloneInABatchAndOverHttp() {
    Map<BatchItem, String> allowed = new LinkedHashMap<>();
    allowed.put(deposit("a", "1"), "deposit");
    allowed.put(post(leg("", "a", "1")), "deposit");
    allowed.put(withdraw("a", "1"), "write");
    allowed.put(transfer("a", "b", "1"), "write");
    allowed.put(post(leg("a", "b", "1"), leg("", "a", "1")), "");
    allowed.put(reverse(1), "write");
    allowed.put(reverse(2), "write");
    allowed.put(reverse(3), "deposit");
    allowed.put(hold("a", "b", "1"), "write");
    allowed.put(capture(4, ""), "write");
    allowed.put(release(4), "write");
    allowed.put(open("c", "", ""), "write admin");
    allowed.put(open("d", "", "0.01"), "admin");
    allowed.put(update("a", "overdraft_limit", "5"), "admin");
    allowed.put(status("b", AccountStatus.FROZEN), "admin");
    allowed.put(update("a", "account_metadata", Map.of("k", "v")), "write");
    allowed.put(update("b", "owner_key", SigningKey.generate().publicKey()), "write");
    allowed.put(define("GEM", 0), "admin");

    allowed.forEach(
        (item, scopes) -> {
          for (String scope : SCOPES) {
            server.as(scope);
            String body =
                Json.print(BatchRequest.newBuilder().addItems(item))
                    .replace("\"status\":\"ACCOUNT_STATUS_UNSPECIFIED\",", "");
            assertThat(List.of(server.attempt(item), inBatch(item), http("POST /v1/batch", body)))
                .as("%s with the scope %s", item, scope)
                .allMatch(outcome -> outcome.contains(DENIED) != scopes.contains(scope));
          }
          assertThat(server.as("all").attempt(item)).isNotEqualTo(DENIED);
        });
  }

  @ParameterizedTest
  @CsvSource({
    "GET /v1/ledger, read write deposit admin",
    "GET /metrics, metrics",
    "GET /v1/backup, admin",
    "POST /v1/seals, admin",
    "POST /v1/reset, ''"
  })
  void otherCallsNeedTheirs(String route, String scopes) {
    assertThat(SCOPES)
        .allSatisfy(
            scope -> {
              server.as(scope);
              assertThat(http(route, "")).startsWith(scopes.contains(scope) ? "200" : "403");
            });
  }

  @Test
  void everyReadNeedsRead() {
    server.as("admin").http("POST", "/v1/seals", "");
    List<String> reads =
        List.of(
            "/balance?account_id=a",
            "/v1/accounts",
            "/v1/accounts/a",
            "/v1/accounts/a/balance",
            "/v1/accounts/a/blocks",
            "/v1/accounts/a/holds",
            "/v1/accounts/a/verify",
            "/v1/transactions/1",
            "/v1/holds/4",
            "/v1/totals",
            "/v1/journal",
            "/v1/trial-balance",
            "/v1/seals",
            "/v1/accounts/a/balance-proof",
            "/v1/checkpoint",
            "/v1/proofs/inclusion?sequence=1",
            "/v1/proofs/consistency?from_size=1",
            "/v1/watch");
    for (String scope : SCOPES) {
      assertThat(reads)
          .allSatisfy(
              path ->
                  assertThat(server.as(scope).http("HEAD", path, ""))
                      .as("%s %s", scope, path)
                      .startsWith(scope.equals("read") ? "200" : "403"));
    }
  }

  @Test
  void onlyAnAdminRecoversAKeyAndResetsOnlyIfThatIsAllowed() {
    String body =
        "{\"owner_key\":\""
            + Base64.getEncoder().encodeToString(SigningKey.generate().publicKey().toByteArray())
            + "\"}";
    assertThat(server.as("write").http("POST", "/v1/accounts/a/recover-owner-key", body))
        .startsWith("403");
    assertThat(server.as("admin").http("POST", "/v1/accounts/a/recover-owner-key", body))
        .startsWith("200");
    assertThat(server.as("all").transaction(5).getActor()).isEqualTo("admin");
    assertThat(http("POST /reset", "")).startsWith("403").contains("--allow-reset");

    server.access.allowReset = true;
    server.restart();
    assertThat(server.as("write").http("POST", "/reset", "")).startsWith("403");
    assertThat(server.as("admin").http("POST", "/reset", "")).isEqualTo("200 OK");
  }

  @Test
  void aKeyIsNeitherUsedUpNorReplayedWithoutTheRight() {
    BatchItem item = keyed("k", deposit("a", "1"));

    assertThat(server.as("write").attempt(item)).isEqualTo(DENIED);
    assertThat(server.as("deposit").write(item).getReplayed()).isFalse();
    assertThat(server.as("write").attempt(item)).isEqualTo(DENIED);
    assertThat(server.as("all").write(item).getReplayed()).isTrue();
  }

  private String inBatch(BatchItem item) {
    try {
      return TestServer.outcome(server.batch(List.of(item)).get(0));
    } catch (StatusRuntimeException e) {
      return e.getStatus().getCode().name();
    }
  }

  private String http(String route, String body) {
    List<String> words = Splitter.on(' ').splitToList(route);
    return server.http(words.get(0), words.get(1), body);
  }
}
