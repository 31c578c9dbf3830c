package io.financechain.server.api.grpc;

import static io.financechain.server.Items.atomic;
import static io.financechain.server.Items.capturePart;
import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.leg;
import static io.financechain.server.Items.onlyIf;
import static io.financechain.server.Items.post;
import static io.financechain.server.Items.refund;
import static io.financechain.server.Items.reverse;
import static io.financechain.server.Items.transfer;
import static io.financechain.server.Items.upTo;
import static io.financechain.server.Items.with;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.UnknownFieldSet;
import io.financechain.server.TestServer;
import io.financechain.server.json.Json;
import io.financechain.v1.BatchItem;
import io.financechain.v1.BatchRequest;
import io.financechain.v1.Condition;
import io.financechain.v1.GetLedgerRequest;
import io.financechain.v1.ResetRequest;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** No write is paid without a field that its caller sent. */
class UnknownFieldsTest {
  private static final UnknownFieldSet LATER =
      UnknownFieldSet.newBuilder()
          .addField(99, UnknownFieldSet.Field.newBuilder().addVarint(1).build())
          .build();

  @RegisterExtension final TestServer server = new TestServer();

  @Test
  void aGrpcWriteWithOneIsRefusedWhereverItStands() {
    BatchItem plain = keyed("k", deposit("a", "1"));
    BatchItem inRequest =
        plain.toBuilder()
            .setDeposit(plain.getDeposit().toBuilder().setUnknownFields(LATER))
            .build();
    List<BatchItem> items =
        List.of(
            inRequest,
            post(leg("", "a", "1").toBuilder().setUnknownFields(LATER).build()),
            with(
                plain,
                "conditions",
                Condition.newBuilder()
                    .setAccountId("a")
                    .setHeight(0)
                    .setUnknownFields(LATER)
                    .build()),
            atomic(inRequest),
            atomic(plain.toBuilder().setUnknownFields(LATER).build()));

    assertThat(Stream.concat(server.sendAll(items.stream()).stream(), server.batch(items).stream()))
        .allSatisfy(
            result ->
                assertThat(Json.print(result))
                    .contains("INVALID_REQUEST", "has a field 99 that this server does not know"));
    assertThat(
            TestServer.refusal(
                () ->
                    server
                        .stub()
                        .batch(
                            BatchRequest.newBuilder()
                                .addItems(plain)
                                .setUnknownFields(LATER)
                                .build())))
        .contains("BatchRequest has a field 99");
    assertThat(
            TestServer.refusal(
                () ->
                    server
                        .admin()
                        .reset(ResetRequest.newBuilder().setUnknownFields(LATER).build())))
        .contains("field 99");
    assertThat(
            server
                .stub()
                .getLedger(GetLedgerRequest.newBuilder().setUnknownFields(LATER).build())
                .getSequence())
        .isZero();
    assertThat(server.batch(List.of(inRequest, BatchItem.newBuilder().setGuarded(plain).build())))
        .extracting(TestServer::outcome)
        .containsExactly("INVALID_REQUEST", "OK");
  }

  @Test
  void aNodeSendsNoneThatIsTooNewToALeaderOfTheFirstVersion() {
    BatchItem plain = transfer("a", "b", "1");
    Map.of(
            upTo(plain), "up_to",
            with(plain, "asset", "USD"), "asset",
            onlyIf(reverse(1), "a", "height", 1), "conditions",
            capturePart(1, ""), "keep_open",
            post(leg("a", "b", "1").toBuilder().addFallbackOrigins("c").build()),
                "fallback_origins")
        .forEach(
            (item, field) ->
                assertThatThrownBy(() -> forward(item))
                    .hasMessageContaining("would ignore " + field));
    assertThatCode(
            () ->
                Stream.of(
                        plain,
                        refund(1, "1"),
                        BatchItem.newBuilder().setGuarded(upTo(plain)).build(),
                        post(leg("", "b", "1").toBuilder().setExternal(true).build()))
                    .forEach(UnknownFieldsTest::forward))
        .doesNotThrowAnyException();
  }

  private static void forward(BatchItem item) {
    FieldScan.requireKnownToVersionOne(
        BatchRequest.getDescriptor(),
        BatchRequest.newBuilder().addItems(item).build().toByteString().newInput());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          /event | {"type":"deposit","destination":"a","amount":1,"up_to":true}
          /event | {"type":"deposit","destination":"a","amount":1,"fallbackOrigins":["b"]}
          /event | {"conditions":[{"account_id":"a","height":1}],"type":"deposit","destination":"a","amount":1}
          /event | {"type":"deposit","destination":"a","amount":1,"effective_at":"2020-01-01T00:00:00Z"}
          /event | type=deposit&destination=a&amount=1&conditions%5B0%5D%5Bheight%5D=1
          /event | {"type":"deposit","destination":"a","amount":1,"expires_in":"5s"}
          /event?up_to=true | type=deposit&destination=a&amount=1
          """)
  void theOriginalRouteRefusesThoseThatWouldChangeAPayment(String path, String body) {
    assertThat(server.http("POST", path, body))
        .startsWith("400")
        .contains("this route does not take");
    assertThat(
            server.http(
                "POST",
                "/event",
                "{\"type\":\"deposit\",\"destination\":\"a\",\"amount\":1,\"external_id\":7,\"conditions\":null}"))
        .isEqualTo("201 {\"destination\":{\"id\":\"a\",\"balance\":1}}");
  }
}
