package io.financechain.server.audit;

import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.Cli;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Journals that pass with a warning. */
class WarningsTest {
  private static final String HOLD =
      "{'hold_id':2,'origin':'a','destination':'b','amount':'1.00','asset':'USD','expires_in':'1s','expires_at':'1970-01-01T00:00:02Z'}";
  private static final String DAY_LATER = "'time':'1970-01-02T00:00:00Z'";
  private static final String LATE_WRITE =
      "{'type':'DEPOSIT',"
          + DAY_LATER
          + ",'legs':[{'destination':'c','amount':'1.00','asset':'USD'}]}";
  private static final String LATE_EXPIRY =
      "{'type':'EXPIRE_HOLD'," + DAY_LATER + ",'hold':" + HOLD + "}";

  @TempDir Path folder;

  private final ForgedLedger ledger =
      new ForgedLedger().deposit("a", "5.00").add("{'type':'PLACE_HOLD','hold':" + HOLD + "}");

  private List<String> warnings() throws IOException {
    Cli audit = ledger.verify(folder);
    assertThat(audit.status()).as(audit.err()).isZero();
    return audit.out().lines().filter(line -> line.startsWith("Warning")).toList();
  }

  @Test
  void aHoldThatOutlivesItsTimeWhileWritesGoOn() throws IOException {
    String warning =
        "Warning: hold 2 of account \"a\" was to expire at 1970-01-01T00:00:02Z, and was still open at a write of 1970-01-02T00:00:00Z.";
    ledger.add(LATE_WRITE);
    assertThat(warnings()).containsExactly(warning);
    assertThat(ledger.verify(folder, "--json").out())
        .contains("\"valid\":true", "\"warnings\":[\"hold 2 of");
    ledger.add(LATE_EXPIRY);
    assertThat(warnings()).containsExactly(warning);
  }

  @Test
  void aHoldThatExpiresFirstAfterDowntimeHasNone() throws IOException {
    ledger.add(LATE_EXPIRY).add(LATE_WRITE);
    assertThat(warnings()).isEmpty();
  }

  @Test
  void assetsThatNoServerWouldHaveTaken() throws IOException {
    for (String leg :
        List.of(
            "'x','amount':'1.0','asset':'QQQ'",
            "'y','amount':'1.00','asset':'JPY'",
            "'z','amount':'1.00','asset':'GBP'")) {
      ledger.add(
          "{'type':'DEPOSIT','given_fields':['legs[0].asset'],'legs':[{'destination':"
              + leg
              + "}]}");
    }
    ledger.add("{'type':'DEFINE_ASSET','asset':{'code':'EUR','scale':5}}");
    ledger.add("{'type':'DEFINE_ASSET','asset':{'code':'GEM','scale':5}}");
    assertThat(warnings())
        .containsExactly(
            "Warning: transaction 3 uses the asset QQQ, which was never defined and is no ISO 4217 currency.",
            "Warning: transaction 4 gives JPY the scale 2, and ISO 4217 has 0.",
            "Warning: transaction 6 defines the ISO 4217 currency EUR anew, with the scale 5.");
  }
}
