package io.financechain.server.api.grpc;

import static io.financechain.server.Items.capture;
import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.hold;
import static io.financechain.server.Items.json;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.leg;
import static io.financechain.server.Items.open;
import static io.financechain.server.Items.post;
import static io.financechain.server.Items.reverse;
import static io.financechain.server.Items.signed;
import static io.financechain.server.Items.transfer;
import static io.financechain.server.Items.update;
import static io.financechain.server.Items.with;
import static io.financechain.server.Items.withdraw;
import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.format.Proposals;
import io.financechain.format.SigningKey;
import io.financechain.server.Cli;
import io.financechain.server.TestServer;
import io.financechain.server.json.Json;
import io.financechain.v1.BatchItem;
import io.financechain.v1.RecoverOwnerKeyRequest;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class OwnersTest {
  private static final SigningKey OWNER = SigningKey.generate();
  private static final SigningKey OTHER = SigningKey.generate();

  @RegisterExtension final TestServer server = new TestServer();

  private String ledgerId;

  @BeforeEach
  void openOwnedAccount() {
    server.write(with(open("a", "", ""), "owner_key", OWNER.publicKey()));
    server.write(deposit("a", "100"));
    ledgerId = server.write(deposit("a", "10")).getLedgerId();
  }

  private BatchItem by(SigningKey key, BatchItem item) {
    return signed(item, ledgerId, "a", key);
  }

  private static BatchItem withSignatureOf(BatchItem signed, BatchItem item) {
    return with(item, "signatures", Proposals.of(signed).getSignatures(0));
  }

  static Stream<BatchItem> guarded() {
    return Stream.of(
            withdraw("a", "1"),
            transfer("a", "b", "1"),
            post(leg("", "b", "1"), leg("a", "", "0")),
            hold("a", "b", "1", 60),
            reverse(3),
            update("a", "owner_key", OTHER.publicKey()),
            json("{'update_account':{'account_id':'a','update_mask':'owner_key'}}"),
            json("{'update_account':{'account_id':'a','status':'ACTIVE','update_mask':'*'}}"))
        .map(item -> keyed("k", item));
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("guarded")
  void onlyTheOwnerCanAndNobodyElseUsesUpTheKey(BatchItem item) {
    assertThat(server.attempt(item)).isEqualTo("SIGNATURE_REQUIRED");
    assertThat(server.batch(List.of(item, by(OTHER, item), signed(item, ledgerId, "b", OWNER))))
        .extracting(TestServer::outcome)
        .containsExactly("SIGNATURE_REQUIRED", "SIGNATURE_INVALID", "SIGNATURE_REQUIRED");

    assertThat(server.write(by(OWNER, item)).getSequence()).isEqualTo(4);
    assertThat(server.write(by(OWNER, item)).getReplayed()).isTrue();
    assertThat(server.transaction(4).getSignatures(0).getPublicKey()).isEqualTo(OWNER.publicKey());
    server.stop();
    assertThat(Cli.run("verify", "--data", server.data()).out()).contains("4 transactions");
  }

  @Test
  void aSignatureCoversTheWholeRequestItsKeyAndItsLedger() {
    BatchItem item = keyed("k", transfer("a", "b", "1"));
    BatchItem signed = by(OWNER, item);
    List<BatchItem> others =
        List.of(
            keyed("again", item),
            with(item, "amount", "2"),
            with(item, "destination", "thief"),
            with(item, "metadata", Map.of("m", "")),
            keyed("k", hold("a", "b", "1")),
            keyed("k", post(leg("a", "b", "1"))));
    assertThat(others)
        .extracting(other -> server.attempt(withSignatureOf(signed, other)))
        .containsOnly("SIGNATURE_INVALID");
    assertThat(server.attempt(by(OWNER, transfer("a", "b", "1")))).isEqualTo("INVALID_REQUEST");
    assertThat(server.attempt(withSignatureOf(signed, with(item, "amount", "01.00"))))
        .isEqualTo("OK");

    server.http("POST", "/reset", "");
    server.batch(
        List.of(with(open("a", "", ""), "owner_key", OWNER.publicKey()), deposit("a", "100")));
    assertThat(server.attempt(signed)).isEqualTo("SIGNATURE_INVALID");
  }

  @Test
  void eachOwnerOfADebitedAccountMustSign() {
    server.write(with(open("b", "", "5"), "owner_key", OTHER.publicKey()));
    BatchItem swap = by(OWNER, keyed("k", post(leg("a", "b", "1"), leg("b", "a", "2"))));
    assertThat(server.attempt(swap)).isEqualTo("SIGNATURE_REQUIRED");
    assertThat(server.attempt(signed(swap, ledgerId, "b", OTHER))).isEqualTo("OK");
  }

  @Test
  void aCaptureRestsOnTheHoldsSignature() {
    long hold = server.write(by(OWNER, keyed("k", hold("a", "b", "5")))).getSequence();
    assertThat(server.write(capture(hold, "")).getAccounts(0).getBalance()).isEqualTo("105.00");
  }

  @Test
  void aSignatureByAKeyReplacedEarlierInTheBatchIsRefused() {
    List<BatchItem> items =
        List.of(
            by(OWNER, keyed("1", update("a", "owner_key", OTHER.publicKey()))),
            by(OWNER, keyed("2", withdraw("a", "1"))),
            by(OTHER, keyed("2", withdraw("a", "1"))));
    assertThat(server.batch(items))
        .extracting(TestServer::outcome)
        .containsExactly("OK", "SIGNATURE_INVALID", "OK");
  }

  @Test
  void theOriginalRoutesAreGuardedToo() {
    String event = "{\"type\":\"withdraw\",\"origin\":\"a\",\"amount\":10";
    String signature =
        Json.print(by(OWNER, keyed("k", withdraw("a", "10"))).getWithdraw().getSignatures(0));
    assertThat(server.http("POST", "/event", event + "}"))
        .isEqualTo("403 {\"error\":\"account \\\"a\\\" needs a signature by its owner key\"}");
    assertThat(
            server.http(
                "POST",
                "/event",
                event + ",\"signatures\":[" + signature + "]}",
                "Idempotency-Key",
                "k"))
        .isEqualTo("201 {\"origin\":{\"id\":\"a\",\"balance\":100}}");
  }

  @Test
  void aRecoveryReplacesTheKeyAndEveryAuditReportsIt() {
    server
        .admin()
        .recoverOwnerKey(
            RecoverOwnerKeyRequest.newBuilder()
                .setAccountId("a")
                .setOwnerKey(OTHER.publicKey())
                .putMetadata("why", "lost")
                .build());
    assertThat(server.attempt(by(OWNER, keyed("k", withdraw("a", "1")))))
        .isEqualTo("SIGNATURE_INVALID");
    assertThat(server.attempt(by(OTHER, keyed("k", withdraw("a", "1"))))).isEqualTo("OK");
    server.stop();
    assertThat(Cli.run("verify", "--data", server.data()).out())
        .contains("Owner key recovery: transaction 4 replaced the key of account \"a\"");
    assertThat(Cli.run("verify", "--json", "--data", server.data()).out())
        .contains("\"valid\":true", "RECOVER_OWNER_KEY");
  }
}
