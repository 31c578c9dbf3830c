package io.financechain.server.api.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.google.common.base.Splitter;
import io.financechain.server.Items;
import io.financechain.server.TestServer;
import io.financechain.v1.Account;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class OriginalRoutesTest {
  private static final String CREDITED = "201 {\"destination\":{\"id\":\"100\",\"balance\":10}}";

  @RegisterExtension final TestServer server = new TestServer();

  private String event(String body, String... headers) {
    return server.http("POST", "/event", body.replace('\'', '"'), headers);
  }

  @Test
  void theContractToTheByte() {
    String table =
        """
        POST /reset | | 200 OK
        GET /balance?account_id=100 | | 404 0
        POST /event | {"type":"deposit","destination":"100","amount":20} | 201 {"destination":{"id":"100","balance":20}}
        GET /balance?account_id=100 | | 200 20
        POST /event | {"type":"withdraw","origin":"100","amount":4.5} | 201 {"origin":{"id":"100","balance":15.5}}
        POST /event | {"type":"transfer","origin":"200","destination":"200","amount":99} | 404 0
        POST /event | {"type":"transfer","origin":"100","destination":"100","amount":99} | 422 {"error":"insufficient funds"}
        POST /event | {"type":"transfer","origin":"100","destination":"100","amount":1} | 422 {"error":"cannot transfer to the same account"}
        POST /event | {"type":"transfer","origin":"100","destination":"é +\\"","amount":15.5} | 201 {"origin":{"id":"100","balance":0},"destination":{"id":"é +\\"","balance":15.5}}
        GET /balance?account_id=e%CC%81+%2B%22 | | 200 15.5
        POST /event | {"type":"deposit","destination":"0","amount":4611686018427387905} | 201 {"destination":{"id":"0","balance":4611686018427387905}}
        GET /balance | | 400 {"error":"account_id is required"}
        POST /event?ledger=other | type=deposit&destination=a&amount=1 | 400 {"error":"this route serves only the default ledger; use /v1 for another"}
        GET /balance?account_id=0&ledger=other | | 400 {"error":"this route serves only the default ledger; use /v1 for another"}
        POST /reset?ledger=other | | 400 {"error":"this route serves only the default ledger; use /v1 for another"}
        POST /event | {"type":"deposit","destination":"0","amount":1,"ledger":"other"} | 400 {"error":"this route serves only the default ledger; use /v1 for another"}
        POST /event | type=deposit&destination=0&amount=1&ledger=other | 400 {"error":"this route serves only the default ledger; use /v1 for another"}
        POST /reset | {"ledger":"other"} | 400 {"error":"this route serves only the default ledger; use /v1 for another"}
        POST /reset | ledger=other | 400 {"error":"this route serves only the default ledger; use /v1 for another"}
        POST /event | {"type":"deposit","destination":"0","amount":1,"ledger":"default","idempotency_key":"once"} | 201 {"destination":{"id":"0","balance":4611686018427387906}}
        POST /event | type=deposit&destination=0&amount=1&idempotency_key=once | 201 {"destination":{"id":"0","balance":4611686018427387906}}
        POST /reset | all of it, please | 200 OK
        GET /event | | 405 {"error":"this path takes only POST"}
        POST /reset | | 200 OK
        GET /balance?account_id=100 | | 404 0
        """;
    for (String row : table.lines().toList()) {
      List<String> cells = Splitter.on('|').trimResults().splitToList(row);
      List<String> request = Splitter.on(' ').splitToList(cells.get(0));
      HttpResponse<String> response =
          server.request(request.get(0), request.get(1), cells.get(1).getBytes(UTF_8));
      assertThat(response.statusCode() + " " + response.body()).as(row).isEqualTo(cells.get(2));
      assertThat(response.headers().firstValue("Content-Type").orElseThrow())
          .startsWith(response.body().equals("OK") ? "text/plain" : "application/json");
    }
  }

  @Test
  void itTakesEventsAsPeopleSendThem() {
    List<String> bodies =
        List.of(
            "{'type':'deposit','destination':100,'amount':'10.00'}",
            "{'type':' Deposit','destination':'100','amount':1e1}",
            "\ufeff\r\n{'amount':' 1000E-2 ','type':'DEPOSIT','destination':'100','origin':null,'extra':{'amount':[1]}}\r\n",
            "type=deposit&destination=%3100&amount=10.&other=1\n");
    for (int i = 0; i < bodies.size(); i++) {
      assertThat(
              event(
                  bodies.get(i),
                  "Content-Type",
                  "application/x-www-form-urlencoded",
                  "Idempotency-Key",
                  i % 2 == 0 ? "k" : "\"k\""))
          .isEqualTo(CREDITED);
    }
    assertThat(server.write(Items.keyed("k", Items.deposit("100", "10"))).getReplayed()).isTrue();
    assertThat(event(bodies.get(0).replace("10.00", "11"), "Idempotency-Key", "k"))
        .startsWith("422")
        .contains("different request");

    HttpResponse<String> head = server.request("HEAD", "/balance?account_id=100", new byte[0]);
    assertThat(
            List.of(
                head.statusCode(),
                head.body(),
                head.headers().firstValue("Content-Length").orElseThrow()))
        .containsExactly(200, "", "2");
  }

  @Test
  void textIsDecodedAsItIsMarkedAndNeverGuessed() {
    String body = "{\"type\":\"deposit\",\"destination\":\"é\",\"amount\":1}";
    server.request("POST", "/event", ("\ufeff" + body).getBytes(UTF_16LE));
    server.request("POST", "/event", body.getBytes(UTF_16BE));
    server.request(
        "POST",
        "/event",
        body.getBytes(ISO_8859_1),
        "Content-Type",
        "text/plain; charset=ISO-8859-1");
    assertThat(server.request("POST", "/event", body.getBytes(ISO_8859_1)).body())
        .contains("not valid UTF-8");
    assertThat(server.accounts())
        .extracting(Account::getAccountId, Account::getBalance)
        .containsExactly(tuple("é", "3.00"));
  }

  @Test
  void badEventsNameTheCauseAndChangeNothing() {
    String table =
        """
        | the body is empty
        { | invalid JSON at line 1
        [] | expected a JSON object
        hello | invalid JSON
        {'type':'refund'} | type must be deposit, withdraw or transfer
        {'destination':'a','amount':1} | but is missing
        {'type':'deposit','amount':1} | destination is required
        {'type':'deposit','destination':'a'} | amount is required
        {'type':'deposit','destination':1.5,'amount':1} | destination must be a string or an integer
        {'type':'deposit','destination':'\\ud800','amount':1} | destination is not valid Unicode
        {'type':'deposit','destination':'a','amount':-5} | must not be negative
        {'type':'deposit','destination':'a','amount':true} | amount must be a string or a number
        {'type':'deposit','destination':'a','amount':'1,5'} | must be a decimal
        {'type':'deposit','destination':'a','amount':0.001} | decimal places
        {'type':'deposit','destination':'a','amount':1e60} | too large
        {'type':'deposit','destination':'a','amount':1e999999999} | out of range
        {'type':'deposit','destination':'a','amount':1e-99999999999} | out of range
        {'type':'deposit','destination':'a','amount':1,'amount':2} | Duplicate
        {'type':'deposit','destination':'a','amount':1}{} | more after
        {'x':DEEP} | depth (33) exceeds the maximum allowed (32)
        type=deposit&destination=a&amount=1&amount=2 | repeats
        type=deposit&destination=%E9&amount=1 | not valid UTF-8
        type=deposit&destination=100%&amount=1 | starts no escape
        """
            .replace("DEEP", "[".repeat(40) + "]".repeat(40));
    for (String row : table.lines().toList()) {
      List<String> cells = Splitter.on('|').trimResults().splitToList(row);
      assertThat(event(cells.get(0)))
          .as(row)
          .startsWith("400 {\"error\":\"")
          .contains(cells.get(1));
    }
    assertThat(event(" ".repeat(64 * 1024 + 1))).startsWith("413").contains("64 KiB");
    assertThat(event("type=deposit&destination=a&amount=1", "Idempotency-Key", "\"\""))
        .startsWith("400");
    assertThat(server.ledger().getSequence()).isZero();
  }

  static Stream<Arguments> rawRequests() {
    String chunk = "8000\r\n" + " ".repeat(0x8000) + "\r\n";
    return Stream.of(
        Arguments.of("nonsense\r\n\r\n", 400),
        Arguments.of("GET /" + "a".repeat(10_000) + " HTTP/1.1\r\nHost: localhost\r\n\r\n", 400),
        Arguments.of("GET /balance?account_id=%zz HTTP/1.1\r\nHost: localhost\r\n\r\n", 400),
        Arguments.of(
            "POST /event HTTP/1.1\r\nHost: localhost\r\nContent-Length: many\r\n\r\n", 400),
        Arguments.of(
            "POST /event HTTP/1.1\r\nHost: localhost\r\nContent-Length: 99999999\r\nExpect: 100-continue\r\n\r\n",
            413),
        Arguments.of(
            "POST /event HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9\r\nExpect: 100-continue\r\n\r\n",
            100),
        Arguments.of(
            "POST /event HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked\r\n\r\n"
                + chunk.repeat(3),
            413));
  }

  @ParameterizedTest(name = "{index}: {1}")
  @MethodSource("rawRequests")
  void whatNoClientLibraryWouldSendIsAnswered(String request, int status) throws IOException {
    try (Socket socket =
        new Socket(InetAddress.getLoopbackAddress(), server.server().httpAddress().getPort())) {
      socket.getOutputStream().write(request.getBytes(UTF_8));
      assertThat(
              new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8)).readLine())
          .contains(" " + status + " ");
    }
  }

  @Test
  void whatSaysWhichMoneyMovesIsNotIgnored() {
    String deposit = "type=deposit&destination=a&amount=1&";

    assertThat(server.http("POST", "/event", deposit + "expected_ledger_id=" + "0".repeat(32)))
        .contains("expected_ledger_id")
        .doesNotStartWith("201");
    assertThat(server.http("POST", "/event", deposit + "idempotency_key=1", "Idempotency-Key", "2"))
        .isEqualTo("400 {\"error\":\"idempotency_key and the Idempotency-Key header differ\"}");
    assertThat(server.http("POST", "/event", deposit + "asset=EUR")).startsWith("201");

    assertThat(server.account("a").getAsset()).isEqualTo("EUR");
    assertThat(server.balance("a")).isEqualTo("1.00");
  }
}
