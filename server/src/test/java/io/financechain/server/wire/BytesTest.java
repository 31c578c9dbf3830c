package io.financechain.server.wire;

import static io.financechain.server.Items.capture;
import static io.financechain.server.Items.define;
import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.hold;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.leg;
import static io.financechain.server.Items.open;
import static io.financechain.server.Items.post;
import static io.financechain.server.Items.release;
import static io.financechain.server.Items.reverse;
import static io.financechain.server.Items.status;
import static io.financechain.server.Items.transfer;
import static io.financechain.server.Items.update;
import static io.financechain.server.Items.with;
import static io.financechain.server.Items.withdraw;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Iterables;
import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.protobuf.util.Timestamps;
import io.financechain.format.Canonical;
import io.financechain.format.Merkle;
import io.financechain.format.Proposals;
import io.financechain.format.SigningKey;
import io.financechain.server.Items;
import io.financechain.server.ledger.GroupPlace;
import io.financechain.server.ledger.Kind;
import io.financechain.server.ledger.MemoryLedger;
import io.financechain.server.ledger.PlainChains;
import io.financechain.server.ledger.Request;
import io.financechain.server.ledger.Seal;
import io.financechain.server.ledger.Write;
import io.financechain.server.ledger.chain.Buffer;
import io.financechain.server.ledger.chain.SignedRequests;
import io.financechain.v1.AccountSettings;
import io.financechain.v1.AccountStatus;
import io.financechain.v1.BatchItem;
import io.financechain.v1.BlockSummary;
import io.financechain.v1.HoldTerms;
import io.financechain.v1.Leg;
import io.financechain.v1.RecoverOwnerKeyRequest;
import io.financechain.v1.Transaction;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What is written by hand is what protobuf's own code and the published formats give. */
class BytesTest {
  private static final String LEDGER_ID = MemoryLedger.HEADER.getLedgerId();
  private static final SigningKey OWNER = SigningKey.generate();

  private final MemoryLedger ledger = new MemoryLedger();
  private final PlainChains plain = new PlainChains();
  private final Set<Kind> kinds = EnumSet.noneOf(Kind.class);

  @Test
  void forEveryKindOfTransactionAndEveryLengthOfText() throws InvalidProtocolBufferException {
    for (int length = 1; length <= 120; length++) {
      String id = length % 3 == 0 ? "a" + "é".repeat(length / 2 - 1) : "a".repeat(length);
      id += length;
      ledger.nowMicros += length % 4 == 0 ? 1_000_000 - ledger.nowMicros % 1_000_000 : 333_333;
      // UTF-16 and UTF-8 sort these keys differently.
      Map<String, String> pairs =
          ImmutableMap.of("\ud83d\ude00", "", "\uffee", id, "b", "v".repeat(20 * length), "a", "é");
      String gem = "G" + length;
      long first = ledger.journal.size() + 1L;
      for (BatchItem item :
          List.of(
              deposit(id, "9".repeat(2 + length / 4)),
              keyed("k".repeat(length), transfer(id, "b", "00.010")),
              hold(id, "b", "1"),
              capture(first + 2, length % 2 == 0 ? "" : "0.5"),
              hold(id, "b", "1", length),
              release(first + 4),
              define(gem, length % 19),
              with(open("o" + id, length % 2 == 0 ? "" : gem, "5"), "account_metadata", pairs),
              withdraw("o" + id, "3"),
              update("o" + id, "overdraft_limit", "7.0"),
              status("o" + id, AccountStatus.FROZEN),
              update(id, "account_metadata", pairs),
              deposit("g" + id, "0", gem),
              post(leg(id, "c", "1"), leg("c", "", "1").toBuilder().setAsset("USD").build()),
              reverse(first + 13),
              with(with(withdraw(id, "1"), "metadata", pairs), "asset", "USD"),
              update(id, "owner_key", OWNER.publicKey()),
              hold("b", id, "0", 1))) {
        check(Proposals.of(item), new ApiWrites(id, id).of(item));
      }
      BatchItem signed = Items.signed(keyed("s", withdraw(id, "1")), LEDGER_ID, id, OWNER);
      check(Proposals.of(signed), new ApiWrites("", "").of(signed));
      var recovery =
          RecoverOwnerKeyRequest.newBuilder()
              .setAccountId(id)
              .setOwnerKey(OWNER.publicKey())
              .build();
      check(Proposals.of(recovery), new ApiWrites("", "").of(recovery));
      ledger.nowMicros += 1_000_000;
      check(
          Transaction.newBuilder()
              .setType(Transaction.Type.EXPIRE_HOLD)
              .setHold(HoldTerms.newBuilder().setHoldId(first + 17)),
          new ApiWrite(Write.of(new Request.ExpireHold(first + 17)), "", ""));
      checkVersionTwo("v" + id.substring(Math.max(0, id.length() - 100)), length);
    }
    List<Seal.Total> totals =
        Collections.nCopies(Seal.MAX_ASSETS, new Seal.Total("USD", "1.00", "-0.50"));
    Seal seal = new Seal(1, 2, 3, Merkle.EMPTY_ROOT, Merkle.EMPTY_ROOT.substring(16), totals);
    check(
        Transaction.newBuilder().setType(Transaction.Type.SEAL),
        new ApiWrite(Write.of(new Request.SealLedger(seal)), "", ""));
    assertThat(kinds).containsExactly(Kind.values());
  }

  private void checkVersionTwo(String id, int length) throws InvalidProtocolBufferException {
    long first = ledger.journal.size() + 1L;
    String other = "w" + length;
    Leg flexible =
        leg(other, "", "").toBuilder()
            .setUpTo(true)
            .addFallbackOrigins(id)
            .setAsset("USD")
            .setExternal(true)
            .build();
    BatchItem closing =
        with(
            Items.strict(false),
            "closed_before",
            Timestamps.fromNanos(1000 * ledger.nowMicros - 1));
    for (BatchItem item :
        List.of(
            Items.onlyIf(
                Items.onlyIf(deposit(id, "100"), id, "height", 0), id, "min_available", "-00.50"),
            Items.onlyIf(deposit(other, "2"), id, "max_balance", "100.0"),
            Items.fallingBack(with(transfer(other, "b", "5.0"), "asset", "USD"), id),
            Items.refund(first + 2, "0.0", "01"),
            Items.refund(first + 2, "0", "0"),
            reverse(first + 2),
            Items.upTo(transfer(other, "b", "1")),
            Items.upTo(withdraw(other, "")),
            Items.externalHold(id, "9"),
            Items.capturePart(first + 8, length % 2 == 0 ? "" : "4"),
            Items.adjust(first + 8, length % 3 == 0 ? "" : "07", length),
            Items.adjust(first + 8, "0.0", 0),
            length % 2 == 0 ? capture(first + 8, "") : release(first + 8),
            post(leg("", id, "1"), flexible),
            with(
                deposit(id, "3"),
                "effective_at",
                Timestamps.fromNanos(1000 * ledger.nowMicros + 999)),
            with(
                Items.refund(first + 14, "1"),
                "effective_at",
                Timestamps.fromMicros(ledger.nowMicros)),
            Items.strict(true),
            closing)) {
      check(Proposals.of(item), new ApiWrites("", "").of(item));
    }
    List<BatchItem> items = List.of(keyed("g", deposit(id, "1")), keyed("h", withdraw(id, "1.0")));
    List<Write> writes =
        items.stream().map(item -> (Write) new ApiWrites("", "").of(item).submission()).toList();
    ByteString hash =
        Canonical.groupHash(
            LEDGER_ID, items.stream().map(item -> Proposals.of(item).build()).toList());
    assertThat(SignedRequests.groupHash(LEDGER_ID, writes)).isEqualTo(hash);
    for (int i = 0; i < items.size(); i++) {
      Transaction.Builder proposal = Proposals.of(items.get(i));
      proposal.getGroupBuilder().setIndex(i).setSize(2).setHash(hash);
      check(proposal, new ApiWrite(writes.get(i).in(new GroupPlace(i, 2, hash)), "", ""));
    }
  }

  /** Says, by the words of the proto, whether version 0.1 knows all of a message. */
  private static boolean usesNothingNew(Object value) {
    if (value instanceof List<?> values) {
      return values.stream().allMatch(BytesTest::usesNothingNew);
    }
    return !(value instanceof Message message)
        || (message.getAllFields().entrySet().stream()
                .allMatch(
                    field -> field.getKey().getNumber() < 20 && usesNothingNew(field.getValue()))
            && !(message instanceof Transaction transaction && transaction.getTypeValue() >= 14));
  }

  @Test
  void noFieldOrTypeHasBeenAddedThatWouldBeDropped() {
    assertThat(
            Stream.of(
                    Transaction.getDescriptor(),
                    Leg.getDescriptor(),
                    HoldTerms.getDescriptor(),
                    AccountSettings.getDescriptor(),
                    BlockSummary.getDescriptor())
                .map(message -> message.getFields().size()))
        .as("a new field belongs in TransactionFields and Recorded, and in the test above")
        .containsExactly(27, 7, 9, 6, 7);
    assertThat(Transaction.Type.getDescriptor().getValues()).hasSize(1 + Kind.values().length);
  }

  private void check(Transaction.Builder proposal, ApiWrite given)
      throws InvalidProtocolBufferException {
    Write write = (Write) given.submission();
    Buffer leaf = new Buffer(0);
    Buffer receipt = new Buffer(0);
    Predicate<String> mayRead = id -> !id.equals("b");
    List<io.financechain.server.ledger.Transaction> decided = new ArrayList<>();
    ledger.watcher =
        (transaction, applied) -> {
          decided.add(transaction);
          applied.putLeaf(leaf);
          Receipts.write(
              MemoryLedger.HEADER.getLedgerIdBytes(),
              transaction,
              applied,
              mayRead,
              new ProtoFields(receipt));
        };

    assertThat(ledger.run(write)).as("%s", write).isNull();

    ByteString record = Iterables.getLast(ledger.records);
    Transaction message = Transaction.parseFrom(record);
    Recorded recorded = Recorded.parse(record);
    assertThat(record).isEqualTo(plain.withBlocks(message).toByteString());
    assertThat(leaf.slice(0, leaf.size()))
        .isEqualTo(Canonical.leaf(Canonical.digest(message), message.getBlocksList()));
    assertThat(SignedRequests.bytes(LEDGER_ID, write))
        .isEqualTo(
            Canonical.request(LEDGER_ID, proposal.setKeyNamespace(write.keyNamespace()).build()))
        .isEqualTo(Canonical.request(LEDGER_ID, message))
        .isEqualTo(SignedRequests.bytes(LEDGER_ID, recorded.write()));
    assertThat(recorded.transaction().change()).isEqualTo(decided.get(0).change());
    assertThat(receipt.slice(0, receipt.size()))
        .isEqualTo(
            Receipts.replayed(LEDGER_ID, recorded, mayRead).toBuilder()
                .clearReplayed()
                .build()
                .toByteString());
    assertThat(message.getRulesVersion())
        .as("%s", message)
        .isEqualTo(usesNothingNew(message) ? 1 : 2);
    kinds.add(decided.get(0).kind());
  }
}
