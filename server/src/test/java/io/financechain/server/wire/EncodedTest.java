package io.financechain.server.wire;

import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.hold;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.leg;
import static io.financechain.server.Items.post;
import static io.financechain.server.Items.transfer;
import static io.financechain.server.Items.with;
import static io.financechain.server.Items.withdraw;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.InvalidProtocolBufferException;
import io.financechain.format.Proposals;
import io.financechain.server.ledger.Applied;
import io.financechain.server.ledger.Head;
import io.financechain.server.ledger.MemoryLedger;
import io.financechain.v1.BatchItem;
import io.financechain.v1.BlockSummary;
import io.financechain.v1.Leg;
import io.financechain.v1.Receipt;
import io.financechain.v1.Transaction;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class EncodedTest {
  @Test
  void theBytesAreThoseOfProtobuf() throws InvalidProtocolBufferException {
    MemoryLedger ledger = new MemoryLedger();
    for (int length = 1; length <= 128; length++) {
      String id = length % 3 == 0 ? "a" + "é".repeat(length / 2 - 1) : "a".repeat(length);
      ledger.nowMicros += 333_333;
      for (BatchItem item :
          List.of(
              deposit(id, "9".repeat(1 + length / 4)),
              keyed("k".repeat(length), transfer(id, "b", "0.01")),
              post(leg(id, "c", "1"), leg("c", "", "1")),
              hold(id, "b", "1"),
              with(withdraw(id, "1"), "metadata", Map.of("k", "v")))) {
        assertThat(ledger.run(Proposals.of(item).setActor(id).setKeyNamespace(id).build()))
            .isNull();
      }
    }

    for (Applied applied : ledger.journal) {
      Transaction transaction = applied.transaction();
      Receipt.Builder receipt =
          Receipt.newBuilder()
              .setLedgerId("id")
              .setSequence(transaction.getSequence())
              .setTime(transaction.getTime())
              .setReplayed(applied.sequence() % 2 == 0);
      for (Head head : applied.after()) {
        receipt
            .addAccountsBuilder()
            .setAccountId(head.id())
            .setBalance(head.balance().toPlainString())
            .setHeight(head.height())
            .setHash(head.hash());
      }
      assertThat(Encoded.transaction(transaction)).isEqualTo(transaction.toByteArray());
      assertThat(Receipt.parseFrom(Encoded.receipt("id", transaction, receipt.getReplayed())))
          .isEqualTo(receipt.build());
    }
  }

  @Test
  void noFieldHasBeenAddedThatTheShortCutsWouldDrop() {
    assertThat(
            Stream.of(
                    Transaction.getDescriptor(), Leg.getDescriptor(), BlockSummary.getDescriptor())
                .map(message -> message.getFields().size()))
        .as("a new field belongs in Proposals.hasOnlyLegs, or in Encoded and LegRules.withoutLegs")
        .containsExactly(17, 4, 7);
  }
}
