package io.financechain.server.audit;

import static io.financechain.server.Items.deposit;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import io.financechain.client.LedgerClient;
import io.financechain.client.ProtoValue;
import io.financechain.format.Canonical;
import io.financechain.format.VerificationException;
import io.financechain.server.Cli;
import io.financechain.server.TestServer;
import io.financechain.server.ledger.GroupPlace;
import io.financechain.server.ledger.Kind;
import io.financechain.server.ledger.MemoryLedger;
import io.financechain.server.ledger.Write;
import io.financechain.server.ledger.chain.SignedRequests;
import io.financechain.server.store.ScratchStores;
import io.financechain.server.store.Store;
import io.financechain.server.store.index.Marks;
import io.financechain.server.store.index.StoreLimits;
import io.financechain.server.wire.ApiWrites;
import io.financechain.server.wire.Recorded;
import io.financechain.v1.Header;
import io.financechain.v1.Transaction;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Audits, statements and proofs of the transactions of version 2. */
class VersionTwoAuditTest {
  @RegisterExtension final TestServer server = new TestServer();

  private Header header;
  private List<Transaction> journal;

  /** The first transaction that the history of version 2 has, counted from 0. */
  private int first;

  @BeforeEach
  void writeEveryKind() {
    Histories.writeEveryKind(server);
    first = (int) server.ledger().getSequence();
    Histories.writeEveryKindOfVersionTwo(server);
    header = server.ledger().getHeader();
    try (LedgerClient client = server.clientBuilder().build();
        var watch = client.watch(0)) {
      journal = watch.limit(server.ledger().getSequence()).map(ProtoValue::proto).toList();
    }
  }

  private Store scratch(String name) {
    return ScratchStores.empty(server.file(name), header, Marks.first(header, StoreLimits.DEFAULT));
  }

  private static void replay(Store store, List<Transaction> transactions, boolean keep)
      throws VerificationException {
    try (Replay replay = new Replay(store)) {
      replay.add(transactions.stream().map(Recorded::of).toList(), (passed, kind) -> {});
      replay.requireWholeGroups();
      if (keep) {
        replay.flush();
      }
    }
  }

  @Test
  void anHonestExportAndItsStatementsPass() {
    String key = server.ledger().getVerifierKey();
    assertThat(journal.stream().map(Transaction::getType).distinct()).hasSize(Kind.values().length);
    server.cli("export", "--out", server.file("export"));
    assertThat(Cli.run("verify", server.file("export"), "--key", key).out())
        .contains(journal.size() + " transactions");

    for (String id : List.of("p", "q", "c", "e")) {
      assertThat(server.verify(id).getValid()).isTrue();
      assertThat(server.cli("statement", id, "--proof", server.file(id)).status()).isZero();
      assertThat(Cli.run("verify", server.file(id), "--key", key).out())
          .contains("closing balance " + server.balance(id));
    }
    assertThat(server.cli("statement", "p").out())
        .contains("fallback_transfer", "refund", "reverse_rest", "partial_capture", "adjust_hold");
  }

  @Test
  void anyChangeToAnyFieldIsCaught() throws VerificationException {
    int tried = 0;
    try (Store store = scratch("scratch")) {
      replay(store, journal.subList(0, first), true);
      for (int from = first; from < journal.size(); from = (int) store.sequence()) {
        List<Transaction> unit =
            journal.subList(from, from + Math.max(1, journal.get(from).getGroup().getSize()));
        for (int i = 0; i < unit.size(); i++) {
          for (Map.Entry<String, Message> mutation : Histories.mutations(unit.get(i)).entrySet()) {
            List<Transaction> changed = new ArrayList<>(unit);
            changed.set(i, (Transaction) mutation.getValue());
            Throwable caught = catchThrowable(() -> replay(store, changed, false));
            if (caught == null && unit.get(i).getBlocksCount() == 0) {
              // It is on no chain, so it takes the root to show the change.
              assertThat(Canonical.digest(changed.get(i)))
                  .as(mutation.getKey())
                  .isNotEqualTo(Canonical.digest(unit.get(i)));
            } else {
              assertThat(caught)
                  .as("%s of %s", mutation.getKey(), unit.get(i))
                  .isInstanceOf(VerificationException.class);
            }
            tried++;
          }
        }
        replay(store, unit, true);
      }
    }
    assertThat(tried).isGreaterThan(1200);
  }

  /** A statement has no rules to go by, so it rests on this. */
  @Test
  void theDigestCoversEveryFieldButTheBlocksAndWhatComesLater() {
    for (Transaction honest : journal.subList(first, journal.size())) {
      Histories.mutations(honest)
          .forEach(
              (path, changed) -> {
                if (!path.matches("(blocks|reversed_by|refunded|seal_totals).*")
                    && catchThrowable(() -> Canonical.digest((Transaction) changed)) == null) {
                  assertThat(Canonical.digest((Transaction) changed))
                      .as(path)
                      .isNotEqualTo(Canonical.digest(honest));
                }
              });
    }
  }

  @Test
  void aPartOfAGroupIsRefusedThoughEveryHashIsRight() {
    MemoryLedger ledger = new MemoryLedger();
    List<Write> writes =
        Stream.of(deposit("a", "1"), deposit("b", "2"), deposit("c", "3"))
            .map(item -> (Write) new ApiWrites("", "").of(item).submission())
            .toList();
    ByteString hash = SignedRequests.groupHash(MemoryLedger.HEADER.getLedgerId(), writes);
    IntFunction<Write> item = i -> writes.get(i).in(new GroupPlace(i, 3, hash));
    Map.of(
            List.of(item.apply(0), item.apply(1)), "cut off after 2",
            List.of(item.apply(0), writes.get(1), item.apply(2)), "cut off after 1",
            List.of(item.apply(0), item.apply(0)), "cut off after 1",
            List.of(item.apply(1), item.apply(2)), "not the next item",
            List.of(item.apply(0), item.apply(2)), "not the next item",
            List.of(item.apply(0), item.apply(1), writes.get(1).in(item.apply(2).group())),
                "does not have the requests that its hash is of")
        .forEach(
            (forged, cause) -> {
              MemoryLedger dishonest = new MemoryLedger();
              forged.forEach(dishonest::run);
              try (Store store = MemoryLedger.scratch(server.file("forged" + forged.hashCode()))) {
                assertThatThrownBy(() -> replay(store, dishonest.journal, false))
                    .hasMessageContaining(cause);
              }
            });
    for (int i = 0; i < 3; i++) {
      ledger.run(item.apply(i));
      ledger.nowMicros += i;
    }
    try (Store store = MemoryLedger.scratch(server.file("late"))) {
      assertThatThrownBy(() -> replay(store, ledger.journal, false))
          .hasMessageContaining("cannot have come with the rest");
    }
  }
}
