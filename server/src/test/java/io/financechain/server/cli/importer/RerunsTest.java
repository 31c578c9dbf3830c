package io.financechain.server.cli.importer;

import static io.financechain.server.Items.deposit;
import static io.financechain.server.TestServer.caller;
import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.Cli;
import io.financechain.v1.Transaction;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The same file pays nothing twice, and another with the same payments is not passed over. */
class RerunsTest {
  @RegisterExtension static final Importing IMPORT = new Importing();

  private final String account = "user:" + UUID.randomUUID();

  @BeforeAll
  static void askForTokens() throws IOException {
    IMPORT.server.askForTokens(
        caller("all", "read write deposit"),
        caller("blind", "write deposit"),
        caller("shop", "read write deposit", "shop:"),
        caller("teller", "read deposit"));
  }

  @BeforeEach
  void openTheAccount() {
    IMPORT.server.as("all").write(deposit(account, "0"));
  }

  private String balance() {
    return IMPORT.server.as("all").balance(account);
  }

  private String dated(String date) {
    return "+,date~deposit,,%s,250,%s~".formatted(account, date);
  }

  @ParameterizedTest
  @ValueSource(strings = {"all", "blind", "shop"})
  void nextWeeksFileIsAStopWhateverTheTokenMayRead(String token) {
    IMPORT.server.as(token);
    IMPORT.posts(dated("2030-01-11"));

    assertThat(IMPORT.stops(dated("2030-01-18")))
        .contains("line 2", "\"date\"", "--run-id", "--same-payments");
    assertThat(IMPORT.posts(dated("2030-01-11"))).contains("1 already applied");
    assertThat(IMPORT.posts(dated("11-Jan-2030"))).contains("1 already applied");
    assertThat(IMPORT.posts(dated("11.01.2030"))).contains("1 already applied");
    assertThat(IMPORT.run(dated("2030-01-18"), "--same-payments").out()).contains(" 0 applied");
    assertThat(IMPORT.posts(dated("2030-01-18"), "--run-id", "2")).contains("1 applied");
    assertThat(balance()).isEqualTo("500.00");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          +,date~deposit,,@,1,?                               | 01/02/2030 | 02/01/2030
          +,note~deposit,,@,1,rent~deposit,,@,2,?             | May        | June
          Payroll for ?~+~deposit,,@,1                        | May        | June
          +,~deposit,,@,1,?                                   | May        | June
          {"type":"deposit","to":"@","amount":1,"week":?}     | 2          | 3
          """)
  void soIsAChangeInAnyOtherCell(String file, String first, String second) {
    String text = file.replace("~+", "~" + Importing.HEADER).replace("@", account);
    IMPORT.posts(text.replace("?", first));

    assertThat(IMPORT.stops(text.replace("?", second))).contains("--run-id");
    assertThat(IMPORT.stops(text.replace("?", second), "--dry-run")).contains("--run-id");
    assertThat(IMPORT.posts(text.replace("?", second), "--same-payments")).contains(" 0 applied");
  }

  @Test
  void theRecordHasADigestForEachColumnWhateverItsHeadingAndPlace() {
    IMPORT.posts("+,date,note~deposit,,pinned,250,2030-01-31,rent~deposit,,pinned,1,2030-01-31,");
    long last = IMPORT.server.ledger().getSequence();

    Transaction first = IMPORT.server.transaction(last - 1);
    assertThat(first.getMetadataOrDefault("import_unposted", ""))
        .isEqualTo("9d11acfadc74a409 fe3fe9297ce007f7");
    assertThat(IMPORT.server.transaction(last).getMetadataMap()).isEmpty();
    assertThat(
            IMPORT.posts(
                "Memo;Day;type;to;amount;Checked by~rent;1/31/2030;deposit;pinned;250;Ann~"
                    + ";1/31/2030;deposit;pinned;1;Ann"))
        .contains("2 already applied");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "all    | withdraw,@,,999",
        "blind  | withdraw,@,,999",
        "all    | deposit,,@,0.0001",
        "blind  | deposit,,@,0.0001",
        "teller | withdraw,@,,0"
      })
  void theRecordOutlastsTheRefusalOfTheFirstRow(String token, String refused) {
    String file = ("+,date~" + refused + ",?~deposit,,@,5,?~").replace("@", account);
    IMPORT.server.as(token);
    assertThat(IMPORT.run(file.replace("?", "2030-01-11")).out()).contains("1 applied");

    assertThat(IMPORT.stops(file.replace("?", "2030-01-18"))).contains("--run-id");
    assertThat(IMPORT.run(file.replace("?", "2030-01-11")).out())
        .contains("0 applied, 1 already applied, 1 refused");
    assertThat(balance()).isEqualTo("5.00");
  }

  @Test
  void aRowWithNoRoomInItsMetadataLeavesTheRecordToTheNext() {
    String full =
        IntStream.range(0, 32)
            .mapToObj(i -> "\"k" + i + "\":\"\"")
            .collect(Collectors.joining(","));
    String row = "{\"type\":\"deposit\",\"to\":\"" + account + "\",\"amount\":1,\"week\":?";
    String file = row + ",\"metadata\":{" + full + "}}~" + row + "}";
    assertThat(IMPORT.posts(file.replace("?", "1"))).contains("2 applied");

    assertThat(IMPORT.stops(file.replace("?", "2"))).contains("week");
  }

  @Test
  void aRowThatKeptItsKeyIsPaidOnceFromEitherFile() throws IOException {
    String file = "+,date~withdraw,@,,0,2030-01-11~deposit,,@,5,2030-01-11~".replace("@", account);
    Path refused = IMPORT.server.file("kept.csv");
    IMPORT.server.as("teller");
    IMPORT.run(file, "--refused", refused);
    IMPORT.server.as("all");

    assertThat(IMPORT.posts(file)).contains("1 applied, 1 already applied");
    assertThat(IMPORT.posts(Files.readString(refused))).contains("1 already applied");
  }

  @ParameterizedTest
  @CsvSource({"currency,ccy", "Currency Code,asset"})
  void anotherHeadingForTheAssetMakesNoOtherFile(String first, String second) {
    String rows = "~deposit,," + account + ",5,USD";
    IMPORT.posts("+," + first + rows);

    assertThat(IMPORT.posts("+," + second + rows)).contains("1 already applied");
  }

  @Test
  void noMendingIsAdvisedForAFileThatIsPartlyPosted() {
    String file = "+~deposit,,@,5~withdraw,#REF!,,5~".replace("@", account);
    IMPORT.run(file, "--allow-odd-ids");

    assertThat(IMPORT.stops(file))
        .contains("--allow-odd-ids", "1 of its 2 rows", "Do not edit")
        .doesNotContain("mend");
    IMPORT.server.as("blind");
    assertThat(IMPORT.stops(file)).contains("may not read", "do not edit");
  }

  @Test
  void refusedRowsAreGuardedAndReadBackAsTheyWere() throws IOException {
    String origin = "=" + account;
    String note = "'@x;+1 \\u001b \u001b[2J\u202e";
    Path refused = IMPORT.server.file("guarded.csv");
    Path again = IMPORT.server.file("again.csv");

    Cli first =
        IMPORT.run(
            "+,note,-x~transfer,%s,%s,5,%s,=1+1".formatted(origin, account, note),
            "--refused",
            refused);

    String guarded = ",''@x;'+1 \\u005cu001b \\u001b[2J\\u202e,'=1+1,";
    assertThat(Files.readString(refused)).contains(",'-x,", ",'" + origin + ",", guarded);
    assertThat(first.err()).doesNotContain("\u001b");
    IMPORT.server.cli("import", refused, "--refused", again);
    assertThat(Files.readString(again)).contains(",'-x,", ",'" + origin + ",", guarded);
    IMPORT.server.write(deposit(origin, "5"));
    assertThat(IMPORT.server.cli("import", again).out()).contains("1 applied");
    assertThat(IMPORT.server.cli("import", again).out()).contains("1 already applied");
    assertThat(balance()).isEqualTo("5.00");
  }

  @Test
  void refusedJsonHoldsNothingThatActsOnATerminal() throws IOException {
    Path refused = IMPORT.server.file("guarded.jsonl");
    IMPORT.run(
        "{\"type\":\"withdraw\",\"from\":\"@\",\"amount\":\"$5\",\"metadata\":{\"k\":\t\"\u009b\u202e\"}}"
            .replace("@", account),
        "--refused",
        refused);
    IMPORT.server.write(deposit(account, "5"));

    assertThat(Files.readString(refused)).doesNotContain("\u009b", "\u202e", "\t");
    assertThat(IMPORT.server.cli("import", refused).out()).contains("1 applied");
    assertThat(IMPORT.server.transaction(IMPORT.server.ledger().getSequence()).getMetadataMap())
        .containsEntry("k", "\u009b\u202e");
  }
}
