package io.financechain.server.audit.backup;

import static io.financechain.server.Items.deposit;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import io.financechain.client.Verifier;
import io.financechain.format.SigningKey;
import io.financechain.format.VerificationException;
import io.financechain.server.Items;
import io.financechain.server.audit.ForgedLedger;
import io.financechain.server.ledger.GroupPlace;
import io.financechain.server.ledger.MemoryLedger;
import io.financechain.server.ledger.Write;
import io.financechain.server.ledger.chain.SignedRequests;
import io.financechain.server.store.folder.LedgerFolder;
import io.financechain.server.store.folder.NewLedger;
import io.financechain.server.store.index.StoreLimits;
import io.financechain.server.wire.ApiWrites;
import io.financechain.v1.FollowResponse;
import io.financechain.v1.Transaction;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a copy stores of a server that lies, or that breaks off. */
class StandbyTest implements Standby.Listener {
  @TempDir Path root;

  private final ForgedLedger ledger = new ForgedLedger();
  private final List<String> heard = new ArrayList<>();
  private LedgerFolder folder;

  @BeforeEach
  void makeFolder() {
    folder = new LedgerFolder(root.resolve("default"));
    folder.create(NewLedger.forCopy(MemoryLedger.HEADER, 1));
  }

  @Override
  public void warned(String warning) {
    heard.add(warning);
  }

  @Override
  public void recovered(Transaction recovery) {
    heard.add("recovery " + recovery.getSequence());
  }

  private Standby open() throws VerificationException {
    return new Standby(
        folder, folder.open(StoreLimits.DEFAULT), new Verifier(ledger.verifierKey()), this);
  }

  private FollowResponse.Builder page(int after, int last) {
    return FollowResponse.newBuilder()
        .addAllTransactions(ledger.journal.subList(after, last))
        .setCheckpoint(ledger.checkpoint(last))
        .setLatestSequence(last)
        .setApiLevel(1);
  }

  private long stored() throws VerificationException {
    try (Standby copy = open()) {
      return copy.size();
    }
  }

  @Test
  void aBrokenRuleIsNotStoredThoughItIsSigned() throws VerificationException {
    ledger
        .deposit("a", "1.00")
        .add("{'type':'WITHDRAW','legs':[{'origin':'a','amount':'2.00','asset':'USD'}]}");
    try (Standby copy = open()) {
      copy.take(page(0, 1).build());
      assertThatThrownBy(() -> copy.take(page(1, 2).build()))
          .hasMessageContaining("transaction 2, account \"a\": the rules refuse it")
          .isInstanceOfSatisfying(
              DivergenceException.class,
              evidence ->
                  assertThat(List.of(evidence.kept(), evidence.offending().getCheckpoint()))
                      .containsExactly(ledger.checkpoint(1), ledger.checkpoint(2)));
    }
    assertThat(stored()).isEqualTo(1);
  }

  @Test
  void aLawfulTransactionIsNotStoredUnlessItIsSigned() throws VerificationException {
    ledger.deposit("a", "1.00");
    Transaction other = new ForgedLedger().deposit("a", "2.00").journal.get(0);
    try (Standby copy = open()) {
      assertThatThrownBy(() -> copy.take(page(0, 1).setTransactions(0, other).build()))
          .hasMessageContaining("not those that its checkpoint signs");
    }
    assertThat(stored()).isZero();
  }

  @Test
  void noPartOfAGroupIsStoredThoughItsItemsActOnEachOther() throws VerificationException {
    MemoryLedger honest = new MemoryLedger();
    List<Write> writes =
        Stream.of(deposit("a", "2"), Items.refund(1, "1"), deposit("b", "1"))
            .map(item -> (Write) new ApiWrites("", "").of(item).submission())
            .toList();
    ByteString hash = SignedRequests.groupHash(MemoryLedger.HEADER.getLedgerId(), writes);
    IntStream.range(0, 3).forEach(i -> honest.run(writes.get(i).in(new GroupPlace(i, 3, hash))));
    ledger.journal.addAll(honest.journal);
    try (Standby copy = open()) {
      copy.take(page(0, 2).build());
    }
    assertThat(stored()).isZero();
    try (Standby copy = open()) {
      copy.take(page(0, 2).build());
      copy.take(page(2, 2).setHeader(MemoryLedger.HEADER).build());
      copy.take(page(2, 3).build());
    }
    assertThat(stored()).isEqualTo(3);
  }

  @Test
  void warningsAndRecoveriesAreToldOnceEach() throws VerificationException {
    ledger
        .deposit("a", "1.00")
        .add(
            "{'type':'PLACE_HOLD','hold':{'hold_id':2,'origin':'a','destination':'b','amount':'1.00','asset':'USD','expires_in':'1s','expires_at':'1970-01-01T00:00:02Z'}}")
        .add(
            "{'type':'RECOVER_OWNER_KEY','time':'1970-01-02T00:00:00Z','given_fields':['account.owner_key'],'account':{'account_id':'a','asset':'USD','status':'ACTIVE','overdraft_limit':'0.00','owner_key':'%s'}}"
                .formatted(
                    Base64.getEncoder()
                        .encodeToString(SigningKey.generate().publicKey().toByteArray())))
        .deposit("a", "1.00");
    try (Standby copy = open()) {
      copy.take(page(0, 3).build());
      copy.take(page(3, 4).build());
    }
    assertThat(heard).hasSize(2).startsWith("recovery 3").last().asString().startsWith("hold 2 of");
  }
}
