package io.financechain.server.audit;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.financechain.client.ProvenBlock;
import io.financechain.client.Verifier;
import io.financechain.format.Canonical;
import io.financechain.format.SigningKey;
import io.financechain.format.VerificationException;
import io.financechain.server.json.Messages;
import io.financechain.server.ledger.MemoryLedger;
import io.financechain.v1.Header;
import io.financechain.v1.Signature;
import io.financechain.v1.Transaction;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What a statement's own check says of its account's owner, and of its header. */
class StatementConsentTest {
  private static final String HOLD = "'hold_id':2,'origin':'a','destination':'b','asset':'USD'";
  private static final String WITHDRAWAL =
      "{'type':'WITHDRAW','idempotency_key':'k','legs':[{'origin':'a','amount':'1.00','asset':'USD'}]}";

  @TempDir Path folder;

  private final SigningKey owner = SigningKey.generate();
  private final ForgedLedger ledger =
      new ForgedLedger()
          .deposit("a", "9.00")
          .add("{'type':'PLACE_HOLD','hold':{" + HOLD + ",'amount':'2.00'}}")
          .add(keyChange("UPDATE_ACCOUNT", owner));

  private static String keyChange(String type, SigningKey key) {
    return "{'type':'%s','given_fields':['account.owner_key'],'account':{'account_id':'a','asset':'USD','status':'ACTIVE','overdraft_limit':'0.00','owner_key':'%s'}}"
        .formatted(type, Base64.getEncoder().encodeToString(key.publicKey().toByteArray()));
  }

  private void addSigned(String json, SigningKey key) {
    Transaction.Builder draft = Messages.parse(json.replace('\'', '"'), Transaction.newBuilder());
    ledger.add(
        draft.addSignatures(
            Signature.newBuilder()
                .setAccountId("a")
                .setPublicKey(key.publicKey())
                .setSignature(
                    key.sign(
                        Canonical.request(MemoryLedger.HEADER.getLedgerId(), draft.build())))));
  }

  private void verifyFrom(int height, Header header) throws IOException, VerificationException {
    List<ProvenBlock> blocks = ledger.blocks("a", folder);
    new Verifier(ledger.verifierKey())
        .verifyStatement(
            header,
            blocks.subList(height, blocks.size()),
            ledger.checkpoint(ledger.journal.size()));
  }

  static Stream<String> deedsThatNeedConsent() {
    return Stream.of(
        WITHDRAWAL,
        "{'type':'PLACE_HOLD','hold':{'hold_id':4,'origin':'a','destination':'b','amount':'1.00','asset':'USD'}}",
        "{'type':'REVERSE','reverses':1,'legs':[{'origin':'a','amount':'9.00','asset':'USD'}]}",
        "{'type':'ADJUST_HOLD','rules_version':2,'given_fields':['hold_after.amount'],'hold':{%1$s,'amount':'2.00'},'hold_after':{%1$s,'amount':'3.00','captured':'0.00'}}"
            .formatted(HOLD),
        keyChange("UPDATE_ACCOUNT", SigningKey.generate()));
  }

  @ParameterizedTest
  @MethodSource("deedsThatNeedConsent")
  void onceItShowsTheKeyItNeedsTheSignature(String deed) throws IOException, VerificationException {
    ledger.add(deed);
    for (int from : List.of(0, 3)) {
      assertThatThrownBy(() -> verifyFrom(from, MemoryLedger.HEADER))
          .hasMessage("block 4 (transaction 4) lacks the signature of the account's owner key");
    }
    verifyFrom(4, MemoryLedger.HEADER);
  }

  @Test
  void aTrueSignatureByAnotherIsNoConsent() throws IOException, VerificationException {
    addSigned(WITHDRAWAL, owner);
    ledger.add(
        "{'type':'CAPTURE_HOLD','legs':[{'origin':'a','destination':'b','amount':'2.00','asset':'USD'}],'hold':{"
            + HOLD
            + ",'amount':'2.00'}}");
    verifyFrom(0, MemoryLedger.HEADER);
    addSigned(WITHDRAWAL.replace("'k'", "'l'"), SigningKey.generate());
    assertThatThrownBy(() -> verifyFrom(0, MemoryLedger.HEADER))
        .hasMessageContaining("block 6 (transaction 6) lacks the signature");
  }

  @Test
  void afterARecoveryOnlyTheNewKeyConsents() throws IOException, VerificationException {
    SigningKey heir = SigningKey.generate();
    ledger.add(keyChange("RECOVER_OWNER_KEY", heir));
    addSigned(WITHDRAWAL, heir);
    verifyFrom(0, MemoryLedger.HEADER);
    addSigned(WITHDRAWAL.replace("'k'", "'l'"), owner);
    assertThatThrownBy(() -> verifyFrom(4, MemoryLedger.HEADER))
        .hasMessageContaining("block 6 (transaction 6) lacks the signature");
  }

  @Test
  void theHeaderIsCheckedAlsoFarFromGenesis() {
    Header sound = MemoryLedger.HEADER;
    Map.of(
            sound.toBuilder().setFormat(2), "format 2",
            sound.toBuilder().clearDefaultAsset(), "default asset is malformed",
            sound.toBuilder().setDefaultAsset(sound.getDefaultAsset().toBuilder().setScale(3)),
                "another scale than the header")
        .forEach(
            (header, cause) ->
                assertThatThrownBy(() -> verifyFrom(2, header.build()))
                    .hasMessageContaining(cause));
  }
}
