package io.financechain.server.api.http;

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

/**
 * The original routes heed the fields of `/v1` that say which money moves, and ignore all others.
 */
class EventAssetTest {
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
  void whatDisagreesWithTheLedgerIsRefused() {
    assertAnswers(
        """
        POST /event | {'type':'withdraw','origin':'a','amount':5,'asset':'JPY'} | holds USD, not JPY
        POST /event | {'type':'transfer','origin':'a','destination':'b','amount':5,'asset':'JPY'} | holds USD, not JPY
        POST /event | type=withdraw&origin=a&amount=5&asset=POINTS | holds USD, not POINTS
        POST /event | {'type':'withdraw','origin':'nobody','amount':5,'asset':'JPY'} | 404 0
        POST /v1/withdrawals | {'origin':'a','amount':'5','asset':'JPY'} | ASSET_MISMATCH
        POST /event | {'type':'deposit','destination':'a','amount':5,'asset':'JPY'} | holds USD, not JPY
        POST /reset | expected_ledger_id=0 | 422
        POST /reset?expected_ledger_id=0 | | 422
        """);
    assertThat(server.ledger().getSequence()).isEqualTo(1);
  }

  @Test
  void whatAgreesIsHeededAndLeavesAJournalThatPassesAnAudit() {
    assertAnswers(
        """
        POST /event | {'type':'withdraw','origin':'a','destination':'','amount':1,'asset':'usd'} | 'balance':99}
        POST /event | {'type':'transfer','origin':'a','destination':'b','amount':1,'asset':'USD'} | 'balance':98}
        POST /event | {'type':'deposit','origin':'bank','destination':'a','amount':1,'note':{}} | 'balance':99}
        """);
    server.stop();
    assertThat(Cli.run("verify", "--data", server.data()).status()).isZero();
  }

  @Test
  void whatWasStoredWithoutItsAssetStillReplays() {
    server.write(keyed("out", withdraw("a", "5")));
    server.attempt(keyed("short", withdraw("a", "500")));

    assertAnswers(
        """
        POST /event | type=withdraw&origin=a&amount=5&idempotency_key=out&asset=JPY | 'balance':95}
        POST /event | type=withdraw&origin=a&amount=5&idempotency_key=out&asset=no+code | 'balance':95}
        POST /event | type=withdraw&origin=a&amount=500&idempotency_key=short&asset=JPY | insufficient funds
        """);
    assertThat(server.ledger().getSequence()).isEqualTo(2);
  }
}
