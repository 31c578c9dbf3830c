package io.financechain.server.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.Cli;
import io.financechain.server.TestServer;
import io.financechain.server.app.KeyFiles;
import io.financechain.v1.AccountStatus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The commands that are grouped by their noun. */
class DaysWorkTest {
  @RegisterExtension final TestServer server = new TestServer();

  private String run(String line) {
    Cli done = server.cli((Object[]) line.split(" ", -1));
    assertThat(done.status()).as(done.err()).isZero();
    return done.out().replaceAll(" +", " ");
  }

  private String refused(String line) {
    Cli done = server.cli((Object[]) line.split(" ", -1));
    assertThat(done.status()).as(done.out()).isNotZero();
    return done.err();
  }

  @Test
  void anAccountIsOpenedChangedFrozenAndClosed() {
    run("asset define GEM 3");
    run("account open a --asset GEM --overdraft-limit 5 --account-metadata tier=gold");
    run("account update a --overdraft-limit 7");
    run("account freeze a");
    assertThat(run("account show a"))
        .contains("status FROZEN", "overdraft_limit 7.000", "account_metadata tier=gold");
    run("account open b");
    assertThat(run("account list --status frozen --metadata tier=gold --asset GEM"))
        .hasLineCount(2)
        .contains("a 0.000 0.000 GEM frozen tier=gold");
    assertThat(refused("withdraw a 1")).contains("frozen");
    run("account unfreeze a");
    run("withdraw a 1");
    assertThat(run("asset list")).contains("GEM 3 0.000 1.000 -1.000");
    run("account update a --clear-metadata");
    assertThat(server.account("a").getAccountMetadataMap()).isEmpty();
    assertThat(refused("account update a")).contains("give a setting");
    run("account close b");
    assertThat(server.account("b").getStatus()).isEqualTo(AccountStatus.CLOSED);
    assertThat(run("account blocks b --json")).hasLineCount(3);
    assertThat(run("account verify a")).contains("valid true");
  }

  @Test
  void anOwnersKeySignsAnyWriteAndCanBeRecovered() {
    Path file = server.file("owner.pem");
    String key =
        Base64.getEncoder().encodeToString(KeyFiles.create(file).publicKey().toByteArray());
    run("account open a --public-key " + key);
    run("deposit a 5");
    assertThat(refused("hold place a b 1")).contains("sign");
    run("hold place a b 1 --signed-by a " + file);
    run("account update a --public-key none --signed-by a " + file);
    run("withdraw a 1");
    run("account recover-key a " + key);
    assertThat(run("account show a")).contains("owner_key " + key);
  }

  @Test
  void aHoldIsAdjustedCapturedInPartsAndReleased() {
    run("deposit a 100");
    assertThat(run("hold place a b 10 --expires-in 7d"))
        .startsWith("Transaction 2")
        .contains("hold 2, which set 10");
    run("hold adjust 2 --amount 30 --expires-in 1h");
    run("hold capture 2 12.5 --keep-open --effective-at 2020-01-01");
    assertThat(run("hold list a"))
        .isEqualTo(run("hold list b --incoming"))
        .contains("2 a b 17.50 USD 2030-01-01T01:00:00Z");
    run("hold release 2");
    assertThat(run("hold show 2")).contains("status RELEASED", "captured_amount 12.50");
    run("hold place-external a 7");
    assertThat(run("hold capture 6")).contains("a 80.50");
    assertThat(refused("hold adjust 6")).contains("give --amount");
  }

  @Test
  void aNewcomersMistakesAreNamed() {
    run("deposit a 1");
    assertThat(refused("withdraw a 5 --idempotency-key k")).doesNotContain("new key");
    run("deposit a 10");
    Cli again = server.cli("withdraw", "a", "5", "--idempotency-key", "k", "--json");
    assertThat(again.err()).contains("insufficient funds", "use a new key");
    assertThat(again.out()).contains("\"replayed\":true");
    assertThat(server.cli("statement", "a", "--to", "2020-01-31").err()).contains("--effective");
    assertThat(refused("hold capture order-42")).contains("'order-42' is not a whole number");
    assertThat(refused("deposit a 1 --metadata order"))
        .contains("KEY=VALUE")
        .doesNotContain("option option");
    assertThat(Cli.run("tranfer", "a").err()).contains("'tranfer' is no command", "transfer");
    assertThat(Cli.run("hold").err()).contains("choose from", "capture");
    assertThat(Cli.run("--ledger", "x", "account", "list").err()).contains("after its name");
    assertThat(run("ledger close --before 2029-01-01 --preview")).startsWith("Preview");
    Map<String, String> previews =
        Map.of("FINANCECHAIN_PREVIEW", "true", "FINANCECHAIN_SERVER", server.grpcAddress());
    assertThat(Cli.runIn(previews, "ledger", "close", "--before", "2029-01-01").out())
        .startsWith("Preview");
    assertThat(server.ledger().hasClosedBefore()).isFalse();
    run("ledger close --before 2029-01-01");
    assertThat(refused("ledger close --before 2028-01-01")).contains("is 2029-01-01T00:00:00Z");
  }

  @Test
  void aTransactionIsPostedShownRefundedAndReversed() {
    run(
        "transaction post --leg - a 50 --leg a b 20 --leg b - 1 --idempotency-key k --metadata note=\u001b[2J");
    assertThat(run("transaction show 1"))
        .isEqualTo(run("transaction show --idempotency-key k"))
        .contains("legs 20.00 USD from a to b", "metadata note=\\u001b[2J");
    assertThat(run("transaction refund 1 0 5 0")).contains("a 35.00");
    assertThat(run("transaction reverse 1")).contains("15.00 USD from b to a", "a 0.00");
    assertThat(run("transaction prove 1 --size 2 --json")).contains("\"size\":\"2\"");
    for (String wrong : List.of("--leg  a 5", "--leg - - 5", "--leg - a 1,5")) {
      assertThat(refused("transaction post " + wrong))
          .containsAnyOf("--leg takes", "not an amount");
    }
    assertThat(server.ledger().getSequence()).isEqualTo(3);
  }

  @Test
  void sweepsFallbacksConditionsAndPreviews() {
    run("deposit promo 5");
    run("deposit cash 50");
    assertThat(run("transfer promo shop 8 --fallback cash --preview"))
        .contains("Preview", "3.00 USD from cash to shop");
    assertThat(run("withdraw promo 9 --up-to --if-height promo 1"))
        .contains("Transaction 3", "Moved 5.00");
    for (String unmet :
        List.of("--if-height cash 2", "--if-min-available cash 0.01", "--if-max-balance shop 49")) {
      assertThat(refused("transfer cash shop all " + unmet)).contains("condition");
    }
    assertThat(run("transfer cash shop all --if-min-available cash -1")).contains("shop 50.00");
  }

  @Test
  void aFileOfWritesIsAppliedWholeOrItemByItem() throws IOException {
    Path file = server.file("writes.json");
    String deposit = "{\"deposit\":{\"destination\":\"a\",\"amount\":\"1\"}}";
    Files.writeString(
        file, "{\"items\":[" + deposit + ",{\"withdraw\":{\"origin\":\"a\",\"amount\":2}}]}");
    assertThat(refused("transaction atomic " + file)).contains("items[1]", "insufficient funds");
    assertThat(refused("transaction batch " + file)).contains("1 of 2 items failed");
    assertThat(run("transaction atomic --idempotency-key k " + file))
        .contains("Transaction 3", "a 0.00");
    assertThat(run("transaction atomic --idempotency-key k " + file))
        .contains("Transaction 3 was already applied");
    assertThat(run("transaction atomic --preview --idempotency-key k " + file))
        .contains("already applied");
    assertThat(
            Cli.runIn(
                    Map.of(
                        "FINANCECHAIN_PREVIEW",
                        "true",
                        "FINANCECHAIN_SERVER",
                        server.grpcAddress()),
                    "transaction",
                    "batch",
                    file)
                .err())
        .contains("'transaction batch' has no preview");
    Files.writeString(
        file, "{\"items\":[" + deposit.replace("}}", ",\"idempotency_key\":\"own\"}}") + "]}");
    run("transaction batch " + file);
    assertThat(server.transaction(4).getIdempotencyKey()).isEqualTo("own");
    for (String wrong :
        List.of("{}", "{\"items\":[{}]}", "{\"ledger\":\"eu\",\"items\":[" + deposit + "]}")) {
      Files.writeString(file, wrong);
      assertThat(refused("transaction batch " + file))
          .containsAnyOf("must have items", "must be one write");
    }
    assertThat(server.ledger().getSequence()).isEqualTo(4);
  }

  @Test
  void aLedgerIsShownProvedAndResetOnlyByItsId() {
    run("ledger strict on");
    run("ledger seal");
    assertThat(run("ledger show")).contains("strict true", "verifier_key " + run("ledger key"));
    assertThat(run("ledger seals")).hasLineCount(2);
    assertThat(run("ledger checkpoint")).contains("\"size\":\"2\"");
    assertThat(run("ledger prove 1")).contains("to_size 2");
    assertThat(refused("ledger reset other")).contains("other");
    assertThat(refused("ledger reset ")).contains("is empty");
    assertThat(run("ledger reset " + server.ledger().getLedgerId())).contains("archived_as");
    assertThat(server.ledger().getSequence()).isZero();
  }
}
