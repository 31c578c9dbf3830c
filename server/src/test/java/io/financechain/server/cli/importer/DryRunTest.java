package io.financechain.server.cli.importer;

import static io.financechain.server.Items.define;
import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.open;
import static io.financechain.server.Items.status;
import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.Cli;
import io.financechain.v1.AccountStatus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class DryRunTest {
  @RegisterExtension static final Importing IMPORT = new Importing();

  private static List<String> refusals(Cli run) {
    return Pattern.compile("line [0-9]+: [A-Z_]+")
        .matcher(run.err())
        .results()
        .map(found -> found.group())
        .toList();
  }

  @Test
  void itFindsWhatTheRealRunDoes() {
    IMPORT.server.write(define("PTS", 0));
    IMPORT.server.write(keyed("used", deposit("yen", "100", "JPY")));
    IMPORT.server.write(open("credit", "USD", "10"));
    IMPORT.server.write(deposit("cold", "5"));
    IMPORT.server.write(status("cold", AccountStatus.FROZEN));
    String file =
        """
        +,asset,idempotency_key
        deposit,,new,33.333,,
        deposit,,yen,0.5,,
        deposit,,points,0.5,PTS,
        deposit,,new,1,NOPE,
        deposit,,yen,1,USD,
        deposit,,new,10,,
        transfer,new,yen,1,,
        transfer,new,newer,6,,
        transfer,new,newer,6,,
        transfer,new,new,1,,
        withdraw,nobody,,1,,
        withdraw,credit,,10,,
        withdraw,cold,,1,,
        deposit,,yen,100,JPY,used
        deposit,,yen,7,JPY,used
        deposit,,points,1,PTS,twice
        deposit,,points,2,PTS,twice
        deposit,,new,999999999999999999999999999999999999999,,
        """;
    long before = IMPORT.server.ledger().getSequence();

    Cli dry = IMPORT.run(file, "--dry-run", "--json", "--decimal", "point");

    assertThat(IMPORT.server.ledger().getSequence()).isEqualTo(before);
    Cli real = IMPORT.run(file, "--json", "--decimal", "point");
    assertThat(dry.status()).isEqualTo(1);
    assertThat(refusals(dry)).hasSize(13).isEqualTo(refusals(real));
    for (Cli run : List.of(dry, real)) {
      assertThat(run.out())
          .contains(
              "\"already_applied\":1,\"refused\":13,",
              "\"applied_sums\":{\"PTS\":\"1\",\"USD\":\"26.00\"},\"accounts_opened\":3");
    }
    assertThat(IMPORT.run(file, "--dry-run", "--json", "--decimal", "point").out())
        .contains("\"already_applied\":5,\"refused\":13,", "\"accounts_opened\":0");
  }

  @Test
  void everyRunGivesItsSumsByAssetAndTheAccountsThatItOpens() {
    IMPORT.server.write(open("tokyo", "JPY", "0"));
    String file = "+~deposit,,tokyo,500~deposit,,ann,10.5~transfer,tokyo,osaka,20~";

    assertThat(IMPORT.posts(file, "--dry-run")).contains("520 JPY and 10.50 USD", "2 accounts");
    assertThat(IMPORT.posts(file, "--dry-run", "--json"))
        .contains(
            "{\"rows\":3,\"dry_run\":true,\"sum\":\"530.5\",",
            "\"sums\":{\"JPY\":\"520\",\"USD\":\"10.50\"}");
    assertThat(IMPORT.posts(file)).contains("520 JPY and 10.50 USD", "2 accounts");
    assertThat(IMPORT.posts(file)).contains("520 JPY and 10.50 USD", "0 accounts");
  }

  @Test
  void withNoServerItChecksWhatTheFileSaysAndNamesTheRest() throws IOException {
    String sound = "type,to,amount,currency\ndeposit,a,1.50,USD\ndeposit,b,2.00,JPY\n";
    Path file = IMPORT.server.file("offline.csv");
    String gone = IMPORT.server.grpcAddress();
    IMPORT.server.stop();
    Cli good = Cli.run("import", Files.writeString(file, sound), "--dry-run", "--server", gone);
    Files.writeString(file, sound + "deposit,a,33.333,USD\ndeposit,a,1,JPY\n");
    Cli bad = Cli.run("import", file, "--dry-run", "--server", gone);
    IMPORT.server.start();

    assertThat(good.status()).isZero();
    assertThat(good.out()).contains("2 JPY and 1.50 USD", "not known");
    assertThat(good.err()).contains("only the file was checked");
    assertThat(bad.status()).isEqualTo(1);
    assertThat(refusals(bad)).containsExactly("line 4: INVALID_AMOUNT", "line 5: ASSET_MISMATCH");
  }
}
