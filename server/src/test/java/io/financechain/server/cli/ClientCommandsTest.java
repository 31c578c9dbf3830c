package io.financechain.server.cli;

import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.leg;
import static io.financechain.server.Items.post;
import static io.financechain.server.Items.transfer;
import static io.financechain.server.Items.with;
import static io.financechain.server.Items.withdraw;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.base.Splitter;
import io.financechain.client.Verifier;
import io.financechain.format.VerificationException;
import io.financechain.server.Cli;
import io.financechain.server.TestServer;
import io.financechain.server.audit.Histories;
import io.financechain.server.audit.StatementFile;
import io.financechain.server.json.Json;
import io.financechain.server.json.Messages;
import io.financechain.v1.StatementLine;
import io.vertx.core.json.JsonObject;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ClientCommandsTest {
  @RegisterExtension final TestServer server = new TestServer();

  @Test
  void moneyMovesAndShowsAsATableOrAsJson() {
    server.cli("deposit", "alice", "100");
    server.cli("withdraw", "alice", "0.5");
    Object[] transfer = {
      "transfer", "alice", "bob", "12.5", "--idempotency-key", "k", "--metadata", "order=1"
    };

    assertThat(server.cli(transfer).out())
        .isEqualToNormalizingNewlines(
            """
        Transaction 3 at 2030-01-01T00:00:00Z
        ACCOUNT  BALANCE
        alice      87.00
        bob        12.50
        """);
    assertThat(server.cli(transfer).out()).contains("was already applied");
    assertThat(server.cli("balance", "bob", "--json").out().strip())
        .isEqualTo(
            "{\"balance\":\"12.50\",\"held\":\"0.00\",\"available\":\"12.50\",\"asset\":\"USD\"}");
    assertThat(server.cli("balance", "bob", "--at", "2029-12-31").out()).doesNotContain("12.50");
    assertThat(server.cli("watch", "--after", "2", "--count", "1").out())
        .contains("transfer", "12.50 USD from alice to bob", "order=1")
        .hasLineCount(1);

    Cli refused = server.cli("withdraw", "bob", "13", "--json");
    assertThat(refused.status()).isEqualTo(1);
    assertThat(refused.out()).contains("\"reason\":\"INSUFFICIENT_FUNDS\"");
    assertThat(server.cli("deposit", "bob", "1,234").status()).isEqualTo(2);
  }

  @Test
  void anOwnersKeyFileSigns() {
    Path key = server.file("owner.pem");
    String printed = Cli.run("keygen", "--out", key).err().strip();
    server.http(
        "POST",
        "/v1/accounts",
        "{\"account_id\":\"a\",\"overdraft_limit\":\"5\",\"owner_key\":\""
            + printed.substring(printed.lastIndexOf(' ') + 1)
            + "\"}");

    assertThat(server.cli("withdraw", "a", "1").err()).contains("needs a signature");
    assertThat(server.cli("withdraw", "a", "1", "--owner-key", key).out()).contains("-1.00");
  }

  @Test
  void aServerThatIsDownIsOneLine() throws IOException {
    Path rows =
        Files.writeString(server.file("rows.csv"), "type,destination,amount\ndeposit,a,1\n");
    String address = server.grpcAddress();
    server.stop();

    assertThat(
            List.of(
                "deposit a 1",
                "withdraw a 1",
                "transfer a b 1",
                "balance a",
                "watch",
                "statement a",
                "import " + rows,
                "backup --out " + server.file("backup")))
        .allSatisfy(
            command -> {
              Cli down =
                  Cli.run(Splitter.on(' ').splitToList(command + " --server " + address).toArray());
              assertThat(down.err())
                  .contains("no answer from " + address, "is a server running")
                  .hasLineCount(1);
              assertThat(down.status()).isEqualTo(1);
            });
  }

  @Test
  void aHostNameThatCannotWorkIsOneLine() {
    Cli balance = Cli.run("balance", "a", "--server", "my_ledger:50051");

    assertThat(balance.status()).isOne();
    assertThat(balance.err()).hasLineCount(1).contains("my_ledger", "cannot have '_'");
  }

  @Test
  void everyCommandHasHelpAndCompletion() {
    String completion = Cli.run("completion").out();

    assertThat(Main.commandLine(Map.of()).getSubcommands().keySet())
        .hasSizeGreaterThan(14)
        .allSatisfy(
            name -> {
              assertThat(Cli.run(name, "--help").out()).contains("financechain");
              assertThat(completion).contains(name);
            });
    assertThat(completion).contains("--run-id");
  }

  private void writeThreeDays() {
    server.batch(List.of(deposit("a", "100"), deposit("other", "777.77")));
    server.clock.advance(Duration.ofDays(1));
    server.batch(
        List.of(
            post(leg("a", "b", "10"), leg("a", "c", "1"), leg("other", "d", "1")),
            transfer("other", "a", "2")));
    server.clock.advance(Duration.ofDays(1));
    server.write(withdraw("a", "1"));
  }

  @Test
  void aStatementHasItsPeriodsLinesAndAllCounterparties() {
    writeThreeDays();

    assertThat(server.cli("statement", "a", "--from", "2030-01-02", "--to", "2030-01-02").out())
        .isEqualToNormalizingNewlines(
            """
        Statement of a, in USD
        SEQUENCE  TIME                  TYPE      COUNTERPARTIES  AMOUNT  BALANCE  HELD  METADATA
               3  2030-01-02 00:00:00Z  post      b, c            -11.00    89.00  0.00
               4  2030-01-02 00:00:00Z  transfer  other             2.00    91.00  0.00
        Opening balance 100.00, closing balance 91.00
        Counterparties: b, c, other
        """);
    assertThat(
            new JsonObject(server.cli("statement", "a", "--format", "json").out())
                .getJsonArray("lines"))
        .hasSize(4);
    assertThat(server.cli("statement", "a", "--to", "2029-01-01").out())
        .contains("no transaction in that period");
  }

  @ParameterizedTest
  @ValueSource(strings = {"2030-01-01", "2030-01-02"})
  void itsProofIsCheckedOfflineAndNoValueInItCanChange(String from) throws IOException {
    writeThreeDays();
    Path proof = server.file("proof");
    String key = server.ledger().getVerifierKey();
    server.cli("statement", "a", "--from", from, "--proof", proof);
    server.stop();
    List<String> lines = Files.readAllLines(proof);

    assertThat(Cli.run("verify", proof, "--key", key).out())
        .contains("account \"a\"", "closing balance 90.00 USD");
    assertThat(lines).noneMatch(line -> line.contains("776.77"));
    for (int i = 0; i < lines.size(); i++) {
      int place = i;
      Histories.mutations(Messages.parse(lines.get(i), StatementLine.newBuilder()).build())
          .forEach(
              (path, changed) -> {
                // Only genesis binds the rest of the header, and nothing in a statement rests on
                // it.
                if (from.endsWith("1") || !path.matches("header.(format|default_asset).*")) {
                  List<String> edited = new ArrayList<>(lines);
                  edited.set(place, Json.print(changed));
                  assertThatThrownBy(() -> verify(edited, key), "line %d, %s", place, path)
                      .isInstanceOf(VerificationException.class);
                }
              });
      assertThatThrownBy(
              () ->
                  verify(
                      lines.stream().filter(line -> !line.equals(lines.get(place))).toList(), key))
          .isInstanceOf(VerificationException.class);
    }
  }

  private static void verify(List<String> lines, String key)
      throws IOException, VerificationException {
    StatementFile.verify(
        new ByteArrayInputStream(String.join("\n", lines).getBytes(UTF_8)),
        new Verifier(key),
        count -> {});
  }

  @Test
  void usersTextIsNeitherAFormulaNorACommandToTheTerminal() throws IOException {
    List<String> ids = List.of("=1+1", "+1", "-2+3", "@SUM(A1)", "x;=1+1", "007", "plain \"q\"");
    server.write(deposit("a", "100"));
    ids.forEach(
        id ->
            server.write(
                with(
                    transfer("a", id, "1"),
                    "metadata",
                    Map.of("\t=k", "\u001b[2J\u009b\r\n\u202e"))));

    List<CSVRecord> rows =
        CSVFormat.RFC4180
            .parse(new StringReader(server.cli("statement", "a", "--format", "csv").out()))
            .getRecords();

    assertThat(rows.stream().skip(2).map(row -> row.get(3)))
        .containsExactly("'=1+1", "'+1", "'-2+3", "'@SUM(A1)", "x;'=1+1", "'007", "plain \"q\"");
    assertThat(rows.get(2).get(4)).isEqualTo("-1.00");
    assertThat(
            List.of(
                "statement a",
                "statement a --format csv",
                "statement a --json",
                "watch --count 2",
                "watch --count 2 --json"))
        .allSatisfy(
            command ->
                assertThat(server.cli(Splitter.on(' ').splitToList(command).toArray()).out())
                    .containsIgnoringCase("\\u001b[2J")
                    .doesNotContain("\u001b", "\u009b", "\u202e", "\t"));
  }
}
