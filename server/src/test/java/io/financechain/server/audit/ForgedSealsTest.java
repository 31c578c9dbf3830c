package io.financechain.server.audit;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.financechain.format.Canonical;
import io.financechain.format.Micros;
import io.financechain.server.Cli;
import io.financechain.server.PlainTree;
import io.financechain.server.ledger.GroupPlace;
import io.financechain.server.ledger.MemoryLedger;
import io.financechain.server.ledger.Request;
import io.financechain.server.ledger.Seal;
import io.financechain.server.ledger.Write;
import io.financechain.server.ledger.chain.SignedRequests;
import io.financechain.v1.SealTerms;
import io.financechain.v1.SealTotal;
import io.financechain.v1.SealTotals;
import io.financechain.v1.Transaction;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Seals that the operator has signed, though they are not of its ledger. */
class ForgedSealsTest {
  @TempDir Path folder;

  /** A seal as of transaction 3, which the test may spoil. */
  static final class Draft {
    final ForgedLedger ledger =
        new ForgedLedger()
            .deposit("b", "5.00")
            .deposit("a", "1.00")
            .add(
                "{'type':'DEPOSIT','time':'1970-01-01T00:00:02Z','legs':[{'destination':'a','amount':'2.00','asset':'USD'}]}")
            .add(
                "{'type':'DEPOSIT','time':'1970-01-01T00:00:04Z','legs':[{'destination':'a','amount':'4.00','asset':'USD'}]}")
            .deposit("c", "8.00");
    List<ByteString> heads = List.of(hash(3), hash(1));
    final SealTerms.Builder terms =
        SealTerms.newBuilder()
            .setAsOfSequence(3)
            .setAsOfTime(Micros.toTimestamp(3_000_000))
            .setAccounts(2);
    final SealTotals.Builder totals =
        SealTotals.newBuilder()
            .setSalt(ByteString.copyFrom(new byte[16]))
            .addTotals(
                SealTotal.newBuilder().setAsset("USD").setPositive("8.00").setNegative("0.00"));

    ByteString hash(int sequence) {
      return ledger.journal.get(sequence - 1).getBlocks(0).getHash();
    }

    ForgedLedger sealed() {
      return ledger.add(
          Transaction.newBuilder()
              .setType(Transaction.Type.SEAL)
              .setRulesVersion(2)
              .setSeal(
                  terms
                      .setRootHash(PlainTree.root(heads))
                      .setTotalsHash(Canonical.totalsHash(totals.build())))
              .setSealTotals(totals));
    }
  }

  private static Arguments forgery(String cause, Consumer<Draft> spoil) {
    return Arguments.of(cause, spoil);
  }

  static Stream<Arguments> forgeries() {
    return Stream.of(
        forgery(
            "it counts 1 accounts, and there were 2",
            seal -> {
              seal.heads = List.of(seal.hash(3));
              seal.terms.setAccounts(1);
              seal.totals.getTotalsBuilder(0).setPositive("3.00");
            }),
        forgery("its root is not", seal -> seal.heads = List.of(seal.hash(3))),
        forgery("its root is not", seal -> seal.heads = List.of(seal.hash(2), seal.hash(1))),
        forgery("its root is not", seal -> seal.heads = List.of(seal.hash(4), seal.hash(1))),
        forgery("its root is not", seal -> seal.heads = List.of(seal.hash(1), seal.hash(3))),
        forgery("its root is not", seal -> seal.heads = List.of(seal.hash(3), seal.hash(3))),
        forgery("its totals are not", seal -> seal.totals.getTotalsBuilder(0).setPositive("7.99")),
        forgery(
            "its totals are not",
            seal -> seal.totals.getTotalsBuilder(0).setPositive("9.00").setNegative("-1.00")),
        forgery("its totals are not", seal -> seal.totals.clearTotals()),
        forgery(
            "it leaves out transaction 4",
            seal -> seal.terms.setAsOfTime(Micros.toTimestamp(4_000_001))),
        forgery(
            "transaction 3 is later than",
            seal -> seal.terms.setAsOfTime(Micros.toTimestamp(1_999_999))),
        forgery("not as of an earlier transaction", seal -> seal.terms.setAsOfSequence(6)),
        forgery("a salt of 16 bytes", seal -> seal.totals.clearSalt()));
  }

  @Test
  void aTrueSealPasses() throws IOException {
    assertThat(new Draft().sealed().verify(folder).out())
        .contains("6 transactions, 3 accounts")
        .doesNotContain("Warning");
  }

  @Test
  void soDoesOneThatEndsInsideAGroup() throws IOException {
    MemoryLedger honest = new MemoryLedger();
    List<Write> writes = Collections.nCopies(2, Write.of(new Request.Deposit("a", "1", "")));
    ByteString hash = SignedRequests.groupHash(MemoryLedger.HEADER.getLedgerId(), writes);
    IntStream.range(0, 2).forEach(i -> honest.run(writes.get(i).in(new GroupPlace(i, 2, hash))));
    ByteString root = PlainTree.root(List.of(honest.journal.get(0).getBlocks(0).getHash()));
    Seal half =
        new Seal(
            1,
            honest.nowMicros,
            1,
            root,
            hash.substring(16),
            List.of(new Seal.Total("USD", "1.00", "0.00")));
    honest.run(Write.of(new Request.SealLedger(half)));
    ForgedLedger ledger = new ForgedLedger();
    ledger.journal.addAll(honest.journal);
    assertThat(ledger.verify(folder).err()).contains("it is as of a part of an atomic group");
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("forgeries")
  void aFalseOneFailsTheAudit(String cause, Consumer<Draft> spoil) throws IOException {
    Draft seal = new Draft();
    spoil.accept(seal);
    Cli audit = seal.sealed().verify(folder);
    assertThat(audit.status()).isEqualTo(1);
    assertThat(audit.err()).contains("transaction 6: ", cause);
  }
}
