package io.financechain.server.audit;

import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.open;
import static io.financechain.server.Items.with;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.financechain.format.Micros;
import io.financechain.format.SigningKey;
import io.financechain.format.VerificationException;
import io.financechain.server.json.Messages;
import io.financechain.server.ledger.MemoryLedger;
import io.financechain.server.ledger.PlainChains;
import io.financechain.server.store.Store;
import io.financechain.server.wire.Recorded;
import io.financechain.v1.Transaction;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Journals whose every hash is right, but which the rules would never have written. */
class DishonestOperatorTest {
  @TempDir Path folder;

  static Stream<Arguments> forgeries() {
    return Stream.of(
        Arguments.of(
            "{'type':'WITHDRAW','legs':[{'origin':'a','amount':'11.00','asset':'USD'}]}",
            "insufficient funds"),
        Arguments.of(
            "{'type':'WITHDRAW','legs':[{'origin':'owned','amount':'1.00','asset':'USD'}]}",
            "needs a signature"),
        Arguments.of(
            "{'type':'TRANSFER','legs':[{'destination':'a','amount':'1.00','asset':'USD'}]}",
            "origin is required"),
        Arguments.of(
            "{'type':'DEPOSIT','legs':[{'destination':'a','amount':'-1.00','asset':'USD'}]}",
            "negative"),
        Arguments.of(
            "{'type':'DEPOSIT','legs':[{'destination':'x','amount':'1.00','asset':'GEMS'}],'given_fields':['legs[0].asset']}",
            "not been defined"),
        Arguments.of(
            "{'type':'DEPOSIT','legs':[{'destination':'a','amount':'1.00','asset':'USD'}],'idempotency_key':'k'}",
            "idempotency key"),
        Arguments.of(
            "{'type':'DEPOSIT','legs':[{'destination':'a','amount':'1.00','asset':'USD'}],'time':'1970-01-01T00:00:00.5Z'}",
            "its time is before"),
        Arguments.of(
            "{'type':'REVERSE','reverses':1,'legs':[{'origin':'a','destination':'x','amount':'10.00','asset':'USD'}]}",
            "its field legs"),
        Arguments.of(
            "{'type':'UPDATE_ACCOUNT','given_fields':['account.status'],'account':{'account_id':'owned','asset':'USD','status':'ACTIVE','overdraft_limit':'0.00'}}",
            "its field account"));
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource("forgeries")
  void theReplayRefuses(String forged, String cause) throws VerificationException {
    MemoryLedger ledger = new MemoryLedger();
    Stream.of(
            keyed("k", deposit("a", "10")),
            with(open("owned", "", ""), "owner_key", SigningKey.generate().publicKey()),
            deposit("owned", "10"))
        .forEach(ledger::run);
    Transaction.Builder draft =
        Transaction.newBuilder()
            .setSequence(4)
            .setRulesVersion(1)
            .setTime(Micros.toTimestamp(ledger.nowMicros));
    PlainChains chains = new PlainChains();
    ledger.journal.forEach(chains::withBlocks);
    Recorded forgery =
        Recorded.of(chains.withBlocks(Messages.parse(forged.replace('\'', '"'), draft).build()));

    try (Store store = MemoryLedger.scratch(folder);
        Replay replay = new Replay(store)) {
      for (Transaction honest : ledger.journal) {
        replay.add(List.of(Recorded.of(honest)), (passed, kind) -> {});
      }
      assertThatThrownBy(() -> replay.add(List.of(forgery), (passed, kind) -> {}))
          .hasMessageStartingWith("transaction 4")
          .hasMessageContaining(cause);
    }
  }
}
