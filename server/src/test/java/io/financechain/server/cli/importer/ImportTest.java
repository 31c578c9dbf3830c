package io.financechain.server.cli.importer;

import static io.financechain.server.Items.deposit;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import io.financechain.server.Cli;
import io.financechain.server.TestServer;
import io.financechain.server.store.Store;
import io.financechain.server.store.database.StorageException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ImportTest {
  private static final String HEADER = "type,origin,destination,amount\n";

  @RegisterExtension final TestServer server = new TestServer();

  private Cli run(byte[] content, Object... flags) throws IOException {
    return server.cli(
        Lists.asList("import", Files.write(server.file("pay.csv"), content), flags).toArray());
  }

  private Cli run(String content, Object... flags) throws IOException {
    return run(content.getBytes(UTF_8), flags);
  }

  private List<String> balances() {
    return server.accounts().stream()
        .map(account -> account.getAccountId() + "=" + account.getBalance())
        .toList();
  }

  @Test
  void everyWayOfSavingTheSameRowsIsTheSameFile() throws IOException {
    String plain = HEADER + "deposit,,zoë€,1234.50\ntransfer,zoë€,007,2\ntransfer,zoë€,007,2\n";
    assertThat(run(plain).out()).contains("3 applied");

    for (byte[] variant :
        List.of(
            ("\ufeff" + plain.replace("\n", "\r\n")).getBytes(UTF_8),
            plain.replace("\n", "\r").getBytes(UTF_8),
            plain.replace(',', '\t').getBytes(UTF_16),
            plain.getBytes(UTF_16LE),
            plain.getBytes("windows-1252"),
            plain.replace("ë", "e\u0308").getBytes(UTF_8),
            plain.replace("1234.50", "\"1,234.5\"").getBytes(UTF_8),
            ("sep=;\n" + plain.replace(',', ';').replace("1234.50", "1.234,50")).getBytes(UTF_8),
            plain.replace(',', ';').replace("1234.50", "1\u00a0234,50").getBytes(UTF_8),
            "Payroll, \"May\" 2030\n\n AMOUNT , Destination,Origin,Type,\n,,,\n1234.5, zoë€ ,,Deposit\n\n2,007,zoë€,TRANSFER\n2.00,\"007\",zoë€,transfer,"
                .getBytes(UTF_8),
            """
        {"type":"deposit","destination":"zoë€","amount":1.2345e3}

        {"Type":"transfer","origin":"zoë€","destination":"007","amount":"2"}
        {"type":"transfer","origin":"zoë€","destination":"007","amount":2,"idempotency_key":null}
        """
                .getBytes(UTF_8))) {
      Cli again = run(variant);
      assertThat(again.out()).as(again.err()).contains("0 applied, 3 already applied, 0 refused");
    }
    assertThat(balances()).containsExactly("007=4.00", "zoë€=1230.50");

    assertThat(run(plain, "--run-id", "june", "--json").out()).contains("\"applied\":3");
    assertThat(run(plain, "--run-id", "june").out()).contains("3 already applied");
  }

  @Test
  void anotherCodePageIsNamedByAFlag() throws IOException {
    run((HEADER + "deposit,,Łódź,1\n").getBytes("windows-1250"), "--encoding", "windows-1250");

    assertThat(balances()).containsExactly("Łódź=1.00");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1,234 |       |       | --decimal point it is 1234, and with --decimal comma 1.234",
        "1.234 | 5     |       | is ambiguous",
        "1,234 | 0.5   |       | is too little to settle",
        "1,234 | 0,5   | comma | add up to 1.734 USD",
        "1,234 | 1,234,567 |   | add up to 1235801",
        "1,234 |       | point | add up to 1234.00 USD",
        "1,234 |       | comma | add up to 1.234 USD",
        "0,234 |       |       | add up to 0.234 USD",
        "1.5   | 2,5   |       | line 2: amount \"1.5\" has a decimal point, but line 3",
        "12,34 |       | point | line 2: amount \"12,34\" is not a number",
        "(5)   |       |       | must not be negative"
      })
  void theRestOfTheFileSettlesAnAmountOrItIsRefused(
      String first, String second, String mark, String expected) throws IOException {
    String file =
        "type;destination;amount\ndeposit;a;"
            + first
            + (second == null ? "" : "\ndeposit;a;" + second);
    Cli dry = mark == null ? run(file, "--dry-run") : run(file, "--dry-run", "--decimal", mark);

    assertThat(dry.out() + dry.err()).contains(expected);
    assertThat(balances()).isEmpty();
  }

  @Test
  void aBadLineAnywhereStopsAllAndEachIsNamed() throws IOException {
    Cli bad =
        run(
            HEADER
                + "deposit,,a,1\n\npay,a,b,1\ndeposit,,a,1,234\ntransfer,a,,1\ndeposit,,1.23E+11,1\ndeposit,x,a,1\ndeposit,,a,\n");

    assertThat(bad.err())
        .contains(
            "line 4: type must be",
            "line 5: it has more cells",
            "line 6: destination is required",
            "line 7: destination \"1.23E+11\" was mangled",
            "line 8:",
            "line 9: amount is required",
            "nothing was imported");
    assertThat(bad.status()).isEqualTo(1);
    assertThat(run("deposit,,a,1\n" + HEADER).err())
        .contains("line 1: this is a row, but no header");
    assertThat(run(HEADER + "deposit,,\"a,1\ndeposit,,b,1\n").err())
        .contains("line 2: a quote is not closed");
    assertThat(balances()).isEmpty();
  }

  @Test
  void refusedRowsGoToAFileToMendWithoutTheKeysThatTheyUsedUp() throws IOException {
    String original =
        "type;origin;destination;amount;idempotency_key\ndeposit;;a;1,50;\nwithdraw;a;;5;own\nwithdraw;a;;5;\ndeposit;;a;0,0001;free\n";
    Cli first = run(original);
    Path refused = server.file("pay.refused.csv");

    assertThat(first.status()).isEqualTo(1);
    assertThat(first.out()).contains("1 applied, 0 already applied, 3 refused");
    assertThat(first.err())
        .contains(refused.toString(), "do not edit", "line 3: INSUFFICIENT_FUNDS");
    assertThat(Files.readString(refused))
        .contains("INSUFFICIENT_FUNDS", ";free;")
        .doesNotContain(";own;");

    server.write(deposit("a", "10"));
    assertThat(run(original).out()).contains("0 applied, 1 already applied, 3 refused");
    Files.writeString(refused, Files.readString(refused).replace(";0,0001;", ";0,01;"));
    assertThat(server.cli("import", refused).out()).contains("3 applied");
    assertThat(server.cli("import", refused).out()).contains("3 already applied");
    assertThat(balances()).containsExactly("a=1.51");
  }

  @Test
  void aRowThatWasMendedAndPaidIsNotPaidFromALaterFileOfRefusedRows() throws IOException {
    server.write(deposit("007", "45"));
    String original = HEADER + "withdraw,007,,50\n";
    run(original);
    Path refused = server.file("pay.refused.csv");
    String mended = Files.readString(refused).replace(",50,", ",40,");
    Files.writeString(refused, mended.replace(",007,", ",7,"));
    assertThat(server.cli("import", refused).err()).contains("origin \"7\" was 007");
    Files.writeString(refused, mended);
    assertThat(server.cli("import", refused).out()).contains("1 applied");
    server.write(deposit("007", "100"));

    run(original);
    assertThat(server.cli("import", server.file("pay-2.refused.csv")).err())
        .contains("clear the key only to pay again");
    assertThat(server.cli("import", server.file("pay-3.refused.csv")).status()).isEqualTo(1);
    assertThat(balances()).containsExactly("007=105.00");
  }

  @Test
  void aKeyThatHasPaidStaysWithItsRowAndOneThatWasRefusedGoes() throws IOException {
    String header = "type,origin,destination,amount,idempotency_key\n";
    run(header + "deposit,,a,5,paid\nwithdraw,a,,9,unpaid\n");

    run(
        header + "deposit,,a,6,paid\nwithdraw,a,,1,unpaid\n",
        "--refused",
        server.file("second.csv"));

    assertThat(server.cli("import", server.file("second.csv")).out())
        .contains("1 applied, 0 already applied, 1 refused");
    assertThat(balances()).containsExactly("a=4.00");
  }

  @Test
  void columnsThatAreNotPostedDoNotMakeAnotherFile() throws IOException {
    run("type,destination,amount,reason\ndeposit,a,1,2030-01-31\n");

    Cli again = run("type,destination,amount,reason\ndeposit,a,1,31/01/2030\n");

    assertThat(again.out()).contains("1 already applied");
    assertThat(again.err()).contains("not posted: reason", "--run-id");
  }

  @Test
  void aStringInJsonFollowsTheFilesMarkAndANumberNever() throws IOException {
    String row = "{\"type\":\"deposit\",\"destination\":\"a\",\"amount\":@}\n";

    assertThat(run(row.replace("@", "\"1.250\""), "--dry-run").out())
        .contains("add up to 1.25 USD");
    assertThat(
            run(
                    row.replace("@", "\"1.250\"")
                        + row.replace("@", "\"2,50\"").repeat(2)
                        + row.replace("@", "1.250"),
                    "--dry-run")
                .out())
        .contains("add up to 1256.25 USD");
  }

  @Test
  void aCommaCannotPushPartOfAnAmountIntoTheNextColumn() throws IOException {
    String header = "type,destination,amount,idempotency_key\n";

    assertThat(run(header + "deposit,a,1,234\ndeposit,a,5\n").err())
        .contains("line 2: it has more cells than other rows");
    assertThat(run(header + "deposit,a,1,234\ndeposit,a,5,\n").err())
        .contains("line 2: a comma may have split");
  }

  @Test
  void aRefusedFileThatIsRefusedAgainCanBeImportedOnceMore() throws IOException {
    run(HEADER + "withdraw,a,,5\n");
    assertThat(server.cli("import", server.file("pay.refused.csv")).status()).isEqualTo(1);
    server.write(deposit("a", "5"));

    assertThat(server.cli("import", server.file("pay-2.refused.csv")).out()).contains("1 applied");
  }

  @Test
  void afterACrashInTheMiddleItGoesOnAndPostsNothingTwice() throws IOException {
    String file = HEADER + "deposit,,a,1\n".repeat(9000);
    server.commit =
        (store, group) -> {
          store.commit(group);
          if (store.sequence() > 4096) {
            throw new StorageException("the power failed");
          }
        };
    assertThat(run(file, "--timeout", "2").err()).contains("run it again").hasLineCount(1);
    server.commit = Store::commit;
    server.restart();
    long applied = server.ledger().getSequence();

    assertThat(run(file).out())
        .contains((9000 - applied) + " applied, " + applied + " already applied");
    assertThat(balances()).containsExactly("a=9000.00");
  }
}
