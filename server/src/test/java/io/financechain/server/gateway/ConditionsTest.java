package io.financechain.server.gateway;

import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.withdraw;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import io.financechain.server.Cli;
import io.financechain.server.TestServer;
import java.util.List;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The original routes drop nothing that says which money moves. */
class ConditionsTest {
  @RegisterExtension final TestServer server = new TestServer();

  @BeforeEach
  void fund() {
    server.write(deposit("a", "100"));
  }

  private void assertAnswers(String table) {
    SoftAssertions all = new SoftAssertions();
    for (String row : table.lines().toList()) {
      List<String> cells = Splitter.on('|').trimResults().splitToList(row.replace('\'', '"'));
      List<String> request = Splitter.on(' ').splitToList(cells.get(0));
      all.assertThat(server.http(request.get(0), request.get(1), cells.get(1)))
          .as(row)
          .contains(cells.get(2));
    }
    all.assertAll();
  }

  @Test
  void whatDisagreesWithTheLedgerOrItselfIsRefused() {
    assertAnswers(
        """
        POST /event | {'type':'withdraw','origin':'a','amount':5,'asset':'JPY'} | holds USD, not JPY
        POST /event | {'type':'transfer','origin':'a','destination':'b','amount':5,'asset':'JPY'} | holds USD, not JPY
        POST /event | type=withdraw&origin=a&amount=5&asset=POINTS | holds USD, not POINTS
        POST /event | {'type':'withdraw','origin':'nobody','amount':5,'asset':'JPY'} | 404 0
        POST /event | {'type':'withdraw','origin':'a','amount':5,'Currency':'jpy'} | holds USD, not JPY
        POST /event | {'type':'deposit','destination':'a','amount':5,'currency_code':'JPY'} | holds USD, not JPY
        POST /event?asset=JPY | type=withdraw&origin=a&amount=5 | holds USD, not JPY
        POST /event | type=withdraw&origin=a&amount=5&asset=USD&currency=JPY | differ
        POST /event | {'type':'withdraw','origin':'a','amount':5,'currency':{'code':'JPY'}} | must be a string
        POST /event | {'type':'withdraw','origin':'a','amount':5,'expectedLedgerId':'0'} | expected_ledger_id
        POST /event | {'type':'withdraw','origin':'a','amount':5,'Ledger':'eu'} | only the default ledger
        POST /event | type=withdraw&origin=a&destination=b&amount=5 | a withdrawal has no destination
        POST /event | type=deposit&origin=b&destination=a&amount=5 | a deposit has no origin
        POST /v1/withdrawals | {'origin':'a','amount':'5','asset':'JPY'} | ASSET_MISMATCH
        GET /balance?account_id=a&asset=JPY | | 422 {'error':'account
        POST /reset | expected_ledger_id=0 | 422
        """);
    assertThat(server.ledger().getSequence()).isEqualTo(1);
  }

  @Test
  void whatAgreesIsHeededAndLeavesAJournalThatPassesAnAudit() {
    assertAnswers(
        """
        POST /event | {'type':'withdraw','origin':'a','destination':'','amount':1,'asset':'usd'} | 'balance':99}
        POST /event | {'type':'transfer','origin':'a','destination':'b','amount':1,'asset':'USD'} | 'balance':98}
        POST /event | {'type':'withdraw','origin':'a','amount':1,'idempotencyKey':'once'} | 'balance':97}
        POST /event?idempotency_key=once | type=withdraw&origin=a&amount=1 | 'balance':97}
        POST /event | {'type':'deposit','destination':'yen','amount':7,'currency':'JPY'} | 201
        GET /balance?account_id=yen&currency=JPY | | 200 7
        GET /balance?account_id=a&at=2020-01-01T00:00:00Z | | 200 0
        """);
    assertThat(server.account("yen").getAsset()).isEqualTo("JPY");
    server.stop();
    assertThat(Cli.run("verify", "--data", server.data()).status()).isZero();
  }

  @Test
  void whatWasStoredWithoutItsConditionsStillReplays() {
    server.write(keyed("out", withdraw("a", "5")));
    server.write(keyed("in", deposit("a", "1")));
    server.attempt(keyed("short", withdraw("a", "500")));

    assertAnswers(
        """
        POST /event | type=withdraw&origin=a&amount=5&idempotency_key=out&asset=JPY | 'balance':95}
        POST /event | type=withdraw&origin=a&amount=5&idempotency_key=out&asset=no+code | 'balance':95}
        POST /event | type=withdraw&origin=a&amount=5&idempotency_key=out&destination=b | 'balance':95}
        POST /event | type=deposit&destination=a&amount=1&idempotency_key=in&currency=USD | 'balance':96}
        POST /event | type=deposit&destination=a&amount=1&idempotency_key=in&currency=R$ | 'balance':96}
        POST /event | type=withdraw&origin=a&amount=500&idempotency_key=short&asset=JPY | insufficient funds
        POST /event | type=deposit&destination=a&amount=2&idempotency_key=in&currency=USD | different request
        POST /event | type=withdraw&origin=a&amount=5&idempotency_key=new&destination=b | has no destination
        """);
    assertThat(server.ledger().getSequence()).isEqualTo(3);
  }
}
