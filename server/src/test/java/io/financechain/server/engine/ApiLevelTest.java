package io.financechain.server.engine;

import static io.financechain.server.Items.adjust;
import static io.financechain.server.Items.atomic;
import static io.financechain.server.Items.capturePart;
import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.externalHold;
import static io.financechain.server.Items.fallingBack;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.leg;
import static io.financechain.server.Items.onlyIf;
import static io.financechain.server.Items.post;
import static io.financechain.server.Items.refund;
import static io.financechain.server.Items.strict;
import static io.financechain.server.Items.transfer;
import static io.financechain.server.Items.upTo;
import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.Cli;
import io.financechain.server.Fixtures;
import io.financechain.server.Log;
import io.financechain.server.TestServer;
import io.financechain.server.files.Disk;
import io.financechain.server.json.Json;
import io.financechain.v1.Account;
import io.financechain.v1.BatchItem;
import io.financechain.v1.Ledger;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A ledger's API level, and ledgers that are strict from the start. */
class ApiLevelTest {
  private static final String RAISE = "{\"api_level\":2}";

  @RegisterExtension final TestServer server = new TestServer();
  @RegisterExtension final Log log = new Log();

  private void serveAMigratedLedger() throws IOException {
    server.stop();
    Disk.deleteTree(server.data());
    Fixtures.copy(Fixtures.FORMAT_1.resolve("data"), server.data());
    server.start();
  }

  private int levelAfterABackupAndARebuild() throws IOException {
    Files.deleteIfExists(server.file("backup"));
    assertThat(server.cli("backup", "--out", server.file("backup")).status()).isZero();
    server.stop();
    Disk.deleteTree(server.data());
    assertThat(Cli.run("restore", server.file("backup"), "--data", server.data()).status())
        .isZero();
    assertThat(Cli.run("rebuild", "--data", server.data()).status()).isZero();
    server.start();
    return server.ledger().getApiLevel();
  }

  @Test
  void aMigratedLedgerHasNewReadsAndNoNewWritesUntilItIsRaised() throws IOException {
    assertThat(server.ledger().getApiLevel()).isEqualTo(2);
    serveAMigratedLedger();
    BatchItem plain = transfer("long", "b2", "1");
    List<BatchItem> newWrites =
        List.of(
            upTo(plain),
            fallingBack(plain, "c"),
            onlyIf(plain, "long", "min_available", 0),
            refund(100, "1"),
            capturePart(318, "0"),
            adjust(318, "0", 0),
            externalHold("long", "1"),
            atomic(plain),
            strict(false));

    for (BatchItem item : newWrites) {
      assertThat(Json.print(server.send(keyed("n" + newWrites.indexOf(item), item)).join()))
          .contains("INVALID_REQUEST", "needs api_level 2", "ledger upgrade");
    }
    assertThat(TestServer.outcome(server.preview(atomic(plain, plain)))).isEqualTo("OK");
    assertThat(TestServer.outcome(server.preview(upTo(plain))))
        .isEqualTo("INVALID_REQUEST of item 0");
    assertThat(server.hold(318).getRemaining()).isEqualTo(server.hold(318).getAmount());
    long last =
        server
            .write(post(leg("", "long", "1").toBuilder().setExternal(true).build()))
            .getSequence();
    assertThat(Json.print(server.transaction(last)))
        .contains("\"rules_version\":1")
        .doesNotContain("external", "up_to", "conditions", "refunded");
    assertThat(levelAfterABackupAndARebuild()).isEqualTo(1);

    assertThat(server.cli("ledger", "upgrade").out()).contains("API level 2");
    assertThat(server.ledger().getSequence()).isEqualTo(last);
    server.restart();
    assertThat(levelAfterABackupAndARebuild()).isEqualTo(2);
    assertThat(server.attempt(keyed("n0", upTo(plain)))).isEqualTo("OK");
  }

  @Test
  void aRefusedUpdateRaisesNothingAndNoneLowers() throws IOException {
    serveAMigratedLedger();
    Map.of(
            "{'api_level':3}", "api_level must be 1 to 2",
            "{'api_level':0}", "api_level must be 1 to 2",
            "{}", "there is nothing to update",
            "{'api_level':1,'strict':true}", "needs api_level 2",
            "{'api_level':2,'metadata':{'a':'b'}}", "takes no conditions, metadata",
            "{'api_level':2,'closed_before':'2999-01-01T00:00:00Z'}", "must not be in the future")
        .forEach(
            (body, cause) ->
                assertThat(server.http("PATCH", "/v1/ledger", body.replace('\'', '"')))
                    .startsWith("400")
                    .contains(cause));
    assertThat(server.http("PATCH", "/v1/ledger", "{\"api_level\":1}")).startsWith("200");
    assertThat(server.ledger().getApiLevel()).isEqualTo(1);

    assertThat(server.http("PATCH", "/v1/ledger", "{\"api_level\":2,\"strict\":true}"))
        .contains("\"sequence\":\"322\"");
    server.restart();
    assertThat(server.ledger())
        .extracting(Ledger::getApiLevel, Ledger::getStrict)
        .containsExactly(2, true);
    assertThat(server.http("PATCH", "/v1/ledger", RAISE)).startsWith("200");
    assertThat(server.http("PATCH", "/v1/ledger", "{\"api_level\":1}"))
        .startsWith("400")
        .contains("cannot be lowered");
  }

  @Test
  void theFlagMakesNewLedgersStrictAndLeavesOthers() {
    server.makesStrict = true;
    server.restart();
    assertThat(server.ledger().getStrict()).isFalse();
    assertThat(log.text()).contains("The ledger default is not strict");
    server.http("POST", "/reset", "");
    server.cli("ledger", "create", "byflag");
    server.http("POST", "/v1/ledgers", "{\"name\":\"loose\",\"strict\":false}");
    server.makesStrict = false;
    server.restart();
    server.cli("ledger", "create", "asked", "--strict");
    server.cli("ledger", "create", "plain");
    server.http("POST", "/v1/reset?ledger=asked", "");

    for (String name : List.of("default", "byflag", "asked")) {
      assertThat(server.http("GET", "/v1/ledger?ledger=" + name, ""))
          .contains("\"strict\":true", "\"sequence\":\"1\"");
      assertThat(server.cli("deposit", "typo", "1", "--ledger", name).err())
          .contains("must be opened first");
    }
    assertThat(
            Stream.of("loose", "plain")
                .map(name -> server.cli("deposit", "typo", "1", "--ledger", name).status()))
        .containsOnly(0);
    server.stopAndAudit();
  }

  @Test
  void theFlagExternalIsCheckedAfterTheKeyAndIsNoPartOfTheRequest() {
    BatchItem before = keyed("before", post(leg("", "a", "5")));
    server.batch(List.of(before, strict(true)));
    BatchItem said = keyed("k", post(leg("a", "", "1").toBuilder().setExternal(true).build()));

    assertThat(server.write(before).getReplayed()).isTrue();
    assertThat(
            server.http(
                "POST",
                "/v1/transactions",
                "{\"legs\":[{\"origin\":\"a\",\"destination\":null,\"amount\":1}]}",
                "Idempotency-Key",
                "k"))
        .startsWith("400")
        .contains("legs[0] has no destination", "external: true");
    assertThat(server.write(said).getReplayed()).isFalse();
    assertThat(server.write(keyed("k", post(leg("a", "", "1")))).getReplayed()).isTrue();
  }

  @Test
  void anImportKnowsThatTheLedgerOpensNoAccount() throws IOException {
    server.batch(List.of(deposit("a", "5"), strict(true)));
    Path file =
        Files.writeString(
            server.file("pay.csv"),
            "type,origin,destination,amount,asset\nwithdraw,a,,1,USD\ntransfer,a,typo,1,USD\n");

    assertThat(server.cli("import", file, "--dry-run").toString()).contains("must be opened first");
    server.cli("import", file);
    assertThat(server.accounts()).extracting(Account::getBalance).containsExactly("4.00");
  }
}
