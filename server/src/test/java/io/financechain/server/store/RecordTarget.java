package io.financechain.server.store;

import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.open;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.primitives.Bytes;
import io.financechain.format.Proposals;
import io.financechain.server.fuzz.Target;
import io.financechain.server.ledger.Chains;
import io.financechain.server.ledger.Head;
import io.financechain.server.ledger.MemoryLedger;
import io.financechain.server.store.v1.KeyRecord;
import io.financechain.server.store.v1.RefusalRecord;
import io.financechain.server.store.v1.TotalsRecord;
import io.financechain.v1.Transaction;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** A stored row is read, or named as damaged. The first byte says which table's it is. */
public final class RecordTarget implements Target {
  private final MemoryLedger ledger = new MemoryLedger();

  public RecordTarget() {
    Stream.of(open("a", "", "5"), deposit("a", "9".repeat(30)))
        .forEach(item -> ledger.run(Proposals.of(item).build()));
  }

  @Override
  public List<byte[]> seeds() {
    return List.of(
        Bytes.concat(new byte[] {0}, PackedHead.of(ledger.heads.get("a")).row()),
        Bytes.concat(
            new byte[] {1},
            KeyRecord.newBuilder()
                .addRefusals(RefusalRecord.newBuilder().setReason(1).setMessage("m"))
                .build()
                .toByteArray()),
        Bytes.concat(
            new byte[] {2},
            TotalsRecord.newBuilder()
                .setIn("3.00")
                .setOut("1.00")
                .setBalances("2.00")
                .build()
                .toByteArray()),
        Bytes.concat(new byte[] {3}, ledger.journal.get(1).transaction().toByteArray()));
  }

  @Override
  public boolean takes(byte[] input) {
    if (input.length == 0) {
      return false;
    }
    byte[] row = Arrays.copyOfRange(input, 1, input.length);
    try {
      switch (input[0] & 3) {
        case 0 -> {
          Head head = PackedHead.ofRow("a", row).unpack();
          assertThat(PackedHead.of(head).unpack().available()).isEqualTo(head.available());
        }
        case 1 -> KeyTable.use(row);
        case 2 -> TotalsTable.totals("USD", row);
        default ->
            Recovery.redo(
                new Chains(MemoryLedger.HEADER),
                Rows.parse(Transaction.parser(), row),
                id -> id.equals("a") ? ledger.journal.get(0).after().get(0) : null);
      }
      return true;
    } catch (StorageException e) {
      return false;
    }
  }
}
