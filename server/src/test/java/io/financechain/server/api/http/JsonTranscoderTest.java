package io.financechain.server.api.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Ascii;
import com.google.common.base.Splitter;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.financechain.server.Items;
import io.financechain.server.TestServer;
import io.vertx.core.json.JsonObject;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class JsonTranscoderTest {
  @RegisterExtension final TestServer server = new TestServer();

  @CanIgnoreReturnValue
  private String call(String request, String body, String... headers) {
    List<String> words = Splitter.on(' ').splitToList(request);
    return server.http(words.get(0), words.get(1), body.replace('\'', '"'), headers);
  }

  @Test
  void repliesHaveTheProtosNamesAndZeroValues() {
    assertThat(
            call(
                "POST /v1/deposits", "{'destination':'a/b c','amount':10.10,'idempotencyKey':'k'}"))
        .matches(
            "200 \\{\"ledger_id\":\"\\w{32}\",\"sequence\":\"1\",\"time\":\"2030-01-01T00:00:00Z\",\"replayed\":false,"
                + "\"accounts\":\\[\\{\"account_id\":\"a/b c\",\"balance\":\"10.10\",\"height\":\"1\",\"hash\":\"[^\"]{44}\"}]}");
    assertThat(
            call(
                "GET /v1/accounts/a%2Fb%20c/balance?at=2030-01-01T01:00:00+01:00&ledger=default",
                ""))
        .isEqualTo(
            "200 {\"balance\":\"10.10\",\"held\":\"0.00\",\"available\":\"10.10\",\"asset\":\"USD\"}");
    assertThat(call("GET /v1/transactions?idempotency_key=k", ""))
        .startsWith("200")
        .isEqualTo(call("GET /v1/transactions/1", ""));
    assertThat(
            call(
                "POST /v1/deposits",
                "{'destination':'a/b c','amount':'10.1'}",
                "Idempotency-Key",
                "k"))
        .contains("\"replayed\":true");
    assertThat(call("PATCH /v1/accounts/a%2Fb%20c?update_mask=status", "{'status':'FROZEN'}"))
        .startsWith("200");
    assertThat(call("POST /v1/transactions/1/reverse", ""))
        .isEqualTo(
            "422 {\"error\":{\"code\":422,\"status\":\"FAILED_PRECONDITION\",\"message\":\"account \\\"a/b c\\\" is frozen\",\"details\":["
                + "{\"@type\":\"type.googleapis.com/google.rpc.ErrorInfo\",\"reason\":\"ACCOUNT_FROZEN\",\"domain\":\"financechain\",\"metadata\":{\"account_id\":\"a/b c\"}}]}}");
  }

  @Test
  void badRequestsNameTheirFieldAndChangeNothing() {
    server.write(Items.keyed("k", Items.deposit("a", "1")));
    String table =
        """
        POST /v1/deposits | {'destination':'a','amount':'1','memo':'x'} | 400 | unknown field \\"memo\\"; the fields are destination
        POST /v1/deposits | {'destination':['a'],'amount':'1'} | 400 | destination must be a string
        POST /v1/deposits | {'destination':'a','amount':'1e2'} | 400 | INVALID_AMOUNT
        POST /v1/deposits | {'idempotency_key':'a','idempotencyKey':'b'} | 400 | idempotency_key is given twice
        POST /v1/deposits | {'destination':'a','amount':'1','metadata':{'k':null}} | 400 | metadata[
        POST /v1/deposits | {'destination':'a','amount':'1','metadata':{'k':'\\udc00'}} | 400 | not valid Unicode
        POST /v1/deposits | {destination:'a'} | 400 | invalid JSON
        POST /v1/deposits | {'destination':'a','amount':'1','ledger':'x'} | 404 | LEDGER_NOT_FOUND
        POST /v1/deposits?amount=2 | {'destination':'a','amount':'1'} | 400 | amount is given twice
        POST /v1/transactions | {'legs':[{},{'amount':{}}]} | 400 | legs[1].amount must be a string
        POST /v1/transactions | {'legs':{}} | 400 | legs must be an array
        POST /v1/transactions | {'legs':[null]} | 400 | legs[0] must be an object
        POST /v1/transactions/x/reverse | | 400 | sequence must be a whole number
        POST /v1/transactions/1/reverse | {'sequence':2} | 400 | sequence is given twice
        POST /v1/holds | {'expires_in':'5m'} | 400 | expires_in must be a duration
        POST /v1/holds/1/release | | 404 | HOLD_NOT_FOUND
        POST /v1/accounts | {'account_id':'a'} | 409 | ACCOUNT_EXISTS
        POST /v1/accounts | {'account_id':'b','owner_key':'!'} | 400 | owner_key must be base64
        PATCH /v1/accounts/a | {'status':'frozen'} | 400 | status must be one of ACTIVE, FROZEN, CLOSED
        PATCH /v1/accounts/a | {'update_mask':'asset'} | 400 | update_mask may name
        POST /v1/assets | {'code':'GEM','scale':1.5} | 400 | scale must be a whole number
        POST /v1/batch | {'items':[{'deposit':{},'withdraw':{}}]} | 400 | items[0].withdraw cannot stand beside deposit
        GET /v1/accounts/b | | 404 | ACCOUNT_NOT_FOUND
        GET /v1/accounts/%FF | | 400 | the path is not valid UTF-8
        GET /v1/accounts?page_size=1001 | | 400 | limit of 1000 rows
        GET /v1/accounts?page_size=-1 | | 400 | page_size must be
        GET /v1/accounts?limit=1 | | 400 | unknown field
        GET /v1/accounts/a/balance?at=2030-02-30T00:00:00Z | | 400 | at must be a time
        GET /v1/accounts/a/blocks?newest_first=yes | | 400 | true or false
        GET /v1/accounts/a/blocks?start_time=2031-01-01T00:00:00Z&end_time=2030-01-01T00:00:00Z | | 400 | end_time is before
        GET /v1/transactions | | 400 | give either
        GET /v1/transactions/2 | | 404 | TRANSACTION_NOT_FOUND
        GET /v1/transactions/99999999999999999999 | | 400 | 64 bits
        GET /v1/holds/1 | | 404 | HOLD_NOT_FOUND
        GET /v1/proofs/inclusion?sequence=1&size=2 | | 400 | size must be
        GET /v1/proofs/inclusion?sequence=0 | | 400 | sequence must be
        GET /v1/proofs/consistency?from_size=2&to_size=1 | | 400 | from_size must be
        GET /v1/nothing | | 404 | ROUTE_NOT_FOUND
        DELETE /v1/accounts/a | | 405 | GET, HEAD, PATCH
        """;
    for (String row : table.lines().toList()) {
      List<String> cells = Splitter.on('|').trimResults().splitToList(row);
      assertThat(call(cells.get(0), cells.get(1)))
          .as(row)
          .startsWith(cells.get(2) + " {\"error\":{\"code\":" + cells.get(2))
          .contains(cells.get(3));
    }
    assertThat(
            call(
                "POST /v1/batch",
                "{'items':[{'deposit':{'destination':'a','amount':'1'}}]}",
                "Idempotency-Key",
                "b"))
        .startsWith("400");
    assertThat(call("POST /v1/batch", " ".repeat((4 << 20) + 1)))
        .startsWith("413")
        .contains("4 MiB");
    assertThat(server.ledger().getSequence()).isEqualTo(1);
  }

  @Test
  void aLargeBatchAnswersEachItem() {
    String items =
        String.join(",", Collections.nCopies(2000, "{'deposit':{'destination':'a','amount':'1'}}"));
    String reply =
        call(
            "POST /v1/batch", "{'items':[" + items + ",{'withdraw':{'origin':'b','amount':'1'}}]}");
    assertThat(new JsonObject(reply.substring(4)).getJsonArray("results")).hasSize(2001);
    assertThat(reply).contains("\"balance\":\"2000.00\"", "\"reason\":\"ACCOUNT_NOT_FOUND\"");
  }

  @Test
  void theOpenApiDocumentHasEveryRouteAndTheProtosComments() {
    String text = call("GET /openapi.json", "").substring(4);
    JsonObject document = new JsonObject(text);
    assertThat(Route.ALL)
        .hasSizeGreaterThan(25)
        .allSatisfy(
            route ->
                assertThat(
                        document
                            .getJsonObject("paths")
                            .getJsonObject(route.template())
                            .getJsonObject(Ascii.toLowerCase(route.httpMethod()))
                            .getString("description"))
                    .isNotEmpty());
    assertThat(text)
        .contains("The account to credit, which is opened if unknown.", "`FROZEN`: Takes credits");
  }
}
