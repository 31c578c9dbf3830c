package io.financechain.server.cli;

import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.hold;
import static io.financechain.server.Items.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.Cli;
import io.financechain.server.TestServer;
import io.vertx.core.json.JsonObject;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The commands that search, report and close. */
class ReportsTest {
  @RegisterExtension final TestServer server = new TestServer();

  /** In Tokyo, the second is booked on 1 February and the third an hour before. */
  @BeforeEach
  void book() {
    server.cli("deposit", "user:a", "100", "--effective-at", "2029-01-10");
    server.cli(
        "transfer",
        "user:a",
        "=shop",
        "30",
        "--effective-at",
        "2029-02-01",
        "--time-zone",
        "Asia/Tokyo",
        "--metadata",
        "order=42");
    server.cli("transfer", "user:a", "user:007", "5", "--effective-at", "2029-01-31T14:00:00Z");
    server.batch(
        List.of(
            with(
                hold("user:a", "=shop", "7"),
                "metadata",
                Map.of("order", "42", "note", "\u001b[2J")),
            deposit("007", "1")));
  }

  private List<String> lines(Object... words) {
    Cli done = server.cli(words);
    assertThat(done.status()).as(done.err()).isZero();
    return done.out().lines().map(line -> line.strip().replaceAll(" {2,}", " | ")).toList();
  }

  @Test
  void transactionsAreListedInEachFormat() {
    assertThat(lines("transactions", "--metadata", "order=42"))
        .containsExactly(
            "SEQUENCE | TIME | EFFECTIVE | TYPE | WHAT | METADATA",
            "2 | 2030-01-01 00:00:00Z | 2029-01-31 15:00:00Z | transfer | 30.00 USD from user:a to =shop | order=42",
            "4 | 2030-01-01 00:00:00Z | place_hold | 7.00 USD from user:a to =shop | note=\\u001b[2J, order=42");
    assertThat(lines("transactions", "--newest-first", "--count", "2", "--format", "csv"))
        .hasSize(3)
        .endsWith(
            "5,2030-01-01T00:00:00Z,2030-01-01T00:00:00Z,deposit,,'007,1.00,,USD,,,,",
            "4,2030-01-01T00:00:00Z,2030-01-01T00:00:00Z,place_hold,user:a,'=shop,,7.00,USD,,,,\"note=\\u001b[2J, order=42\"");
    assertThat(lines("transactions", "--type", "refund"))
        .containsExactly("No transaction matches.");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--effective --from 2029-01-31 --to 2029-01-31                        | 2 3",
        "--effective --from 2029-01-31 --to 2029-01-31 --time-zone Asia/Tokyo | 3",
        "--effective --end-time 2029-01-31                                    | 1",
        "--to 2029-12-31                                                      | ''",
        "--account user:007                                                   | 3",
        "--account-prefix user: --min-amount 7 --max-amount 30                | 2 4",
        "--type PLACE-HOLD --related-to 4                                     | 4"
      })
  void eachFlagIsAFilter(String flags, String sequences) {
    Cli found = server.cli((Object[]) ("transactions --json " + flags).split(" ", -1));

    assertThat(
            new JsonObject(found.out())
                .getJsonArray("transactions").stream()
                    .map(one -> ((JsonObject) one).getString("sequence"))
                    .collect(Collectors.joining(" ")))
        .isEqualTo(sequences);
  }

  @Test
  void aTrialBalanceIsPrintedInEachFormat() {
    assertThat(lines("trial-balance", "--depth", "1", "--from", "2029-01-11", "--to", "2029-01-31"))
        .containsExactly(
            "Trial balance as of transaction 5",
            "GROUP | ASSET | OPENING | DEBITS | CREDITS | CLOSING",
            "=shop | USD | 0.00 | 0.00 | 30.00 | 30.00",
            "user | USD | 100.00 | 35.00 | 5.00 | 70.00",
            "(outside) | USD | -100.00 | 0.00 | 0.00 | -100.00",
            "Total | USD | 0.00 | 35.00 | 35.00 | 0.00");
    assertThat(lines("trial-balance", "--depth", "1", "--format", "csv"))
        .containsExactly(
            "\ufeffgroup,external,asset,opening,debits,credits,closing",
            "'007,false,USD,0.00,0.00,1.00,1.00",
            "'=shop,false,USD,0.00,0.00,30.00,30.00",
            "user,false,USD,0.00,35.00,105.00,70.00",
            "\"\",true,USD,0.00,101.00,0.00,-101.00");
    assertThat(new JsonObject(server.cli("trial-balance", "--json", "--at", "2029-12-31").out()))
        .isEqualTo(new JsonObject("{\"sequence\":\"0\",\"rows\":[]}"));
  }

  @Test
  void aStatementByEffectiveDateHasItsOwnOrderAndBalances() {
    assertThat(
            lines(
                "statement",
                "user:a",
                "--effective",
                "--from",
                "2029-01-11",
                "--to",
                "2029-02-28",
                "--time-zone",
                "+09:00"))
        .containsExactly(
            "Statement of user:a, in USD, by effective date",
            "SEQUENCE | EFFECTIVE | TYPE | COUNTERPARTIES | AMOUNT | BALANCE | TIME | METADATA",
            "3 | 2029-01-31 23:00:00+09:00 | transfer | user:007 | -5.00 | 95.00 | 2030-01-01 09:00:00+09:00",
            "2 | 2029-02-01 00:00:00+09:00 | transfer | =shop | -30.00 | 65.00 | 2030-01-01 09:00:00+09:00 | order=42",
            "Opening balance 100.00, closing balance 65.00",
            "Counterparties: =shop, user:007");
    assertThat(
            lines(
                "statement", "user:a", "--effective", "--from", "2029-03-01", "--to", "2029-03-31"))
        .contains("Opening balance 65.00, closing balance 65.00");
    assertThat(lines("statement", "user:a", "--effective", "--format", "csv").get(1))
        .endsWith(",2029-01-10T00:00:00Z");
    assertThat(
            lines("balance", "user:a", "--effective-at", "2029-01-31", "--time-zone", "Asia/Tokyo"))
        .endsWith("user:a | 95.00 | USD");
  }

  @Test
  void aMonthIsClosedAtMidnightInItsZone() {
    assertThat(lines("ledger", "close", "--before", "2029-02-01", "--time-zone", "Asia/Tokyo"))
        .endsWith("It closed the books before 2029-01-31T15:00:00Z.");

    assertThat(server.cli("deposit", "a", "1", "--effective-at", "2029-01-31").err())
        .contains("closed period");
    assertThat(server.cli("deposit", "a", "1", "--effective-at", "2029-01-31T15:00:00Z").status())
        .isZero();
    assertThat(server.cli("ledger", "close", "--before", "2029-01-01").err())
        .contains("only moves forward");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "transactions --metadata a=1 --metadata a=2            | each key once",
        "transactions --type payment                           | is none of deposit",
        "transactions --from 2029-02-01 --to 2029-01-31        | --to is before --from",
        "trial-balance --to 2029-01-31 --end-time 2029-02-01   | not both",
        "trial-balance --time-zone CST                         | is not a time zone",
        "statement user:a --effective --proof unused           | leave out --effective or --proof",
        "ledger close --before 01/02/2029                      | is neither a day"
      })
  void wrongUsageNamesItsCause(String words, String cause) {
    Cli refused = server.cli((Object[]) words.split(" ", -1));

    assertThat(refused.err()).contains(cause);
    assertThat(refused.status()).isEqualTo(2);
  }
}
