package io.financechain.server.cli;

import static io.financechain.server.Items.deposit;
import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.Cli;
import io.financechain.server.TestServer;
import io.vertx.core.json.JsonObject;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class QuietStatementTest {
  @RegisterExtension final TestServer server = new TestServer();

  @BeforeEach
  void depositOnTheFirstAndTheFourth() {
    server.write(deposit("a", "100"));
    server.clock.advance(Duration.ofDays(3));
    server.write(deposit("a", "5"));
  }

  private Cli statement(String from, String to, Object... flags) {
    return server.cli(
        Stream.concat(Stream.of("statement", "a", "--from", from, "--to", to), Stream.of(flags))
            .toArray());
  }

  private void assertBalances(String from, String to, String opening, String closing) {
    assertThat(statement(from, to).out())
        .contains("Opening balance " + opening + ", closing balance " + closing);
    JsonObject json = new JsonObject(statement(from, to, "--json").out());
    assertThat(json.getString("opening_balance")).isEqualTo(opening);
    assertThat(json.getString("closing_balance")).isEqualTo(closing);
  }

  @Test
  void everyPeriodHasItsBalances() {
    assertBalances("2030-01-02", "2030-01-03", "100.00", "100.00");
    assertBalances("2029-01-01", "2029-12-31", "0.00", "0.00");
    assertBalances("2031-01-01", "2031-12-31", "105.00", "105.00");
    assertBalances("2030-01-02", "2030-01-04", "100.00", "105.00");

    Cli csv = statement("2030-01-02", "2030-01-03", "--format", "csv");
    assertThat(csv.out()).hasLineCount(1);
    assertThat(csv.err()).contains("closing balance 100.00");
  }

  @Test
  void itsProofIsOfTheTransactionBeforeIt() {
    Path proof = server.file("proof");

    assertThat(statement("2029-01-01", "2029-12-31", "--proof", proof).err())
        .contains("nothing to prove");
    assertThat(proof).doesNotExist();
    assertThat(statement("2030-01-02", "2030-01-03", "--proof", proof).err())
        .contains("Only --complete shows that none followed");

    assertThat(Cli.run("verify", proof, "--key", server.ledger().getVerifierKey()).out())
        .contains("blocks 1 to 1, closing balance 100.00 USD");
  }
}
