package io.financechain.server.store.index;

import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.open;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.primitives.Bytes;
import com.google.protobuf.ByteString;
import io.financechain.server.fuzz.Scratch;
import io.financechain.server.fuzz.Target;
import io.financechain.server.ledger.MemoryLedger;
import io.financechain.server.ledger.chain.Head;
import io.financechain.server.store.Group;
import io.financechain.server.store.Loader;
import io.financechain.server.store.Store;
import io.financechain.server.store.database.Rows;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.v1.RefusalRecord;
import io.financechain.server.store.v1.RefusedKeyRecord;
import io.financechain.server.store.v1.TotalsRecord;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** A stored row is read, or named as damaged. The first byte says which table's it is. */
public final class RecordTarget implements Target {
  private final MemoryLedger ledger = new MemoryLedger();

  public RecordTarget() {
    Stream.of(deposit("a", "9".repeat(30)), open("b", "", "5")).forEach(ledger::run);
  }

  @Override
  public List<byte[]> seeds() {
    return List.of(
        Bytes.concat(new byte[] {0}, Vandal.rowOf(ledger.heads.get("a"))),
        Bytes.concat(
            new byte[] {1},
            RefusedKeyRecord.newBuilder()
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
        Bytes.concat(new byte[] {3}, ledger.records.get(0).toByteArray()));
  }

  @Override
  public boolean takes(byte[] input) {
    if (input.length == 0 || input.length > 30_000) {
      return false;
    }
    byte[] row = Arrays.copyOfRange(input, 1, input.length);
    try {
      switch (input[0] & 3) {
        case 0 -> {
          Head head = new HeadTable(only(Table.HEADS.key("a"), row)).find("a");
          Head again = new HeadTable(only(Table.HEADS.key("a"), Vandal.rowOf(head))).find("a");
          assertThat(again.available()).isEqualTo(head.available());
        }
        case 1 ->
            assertThat(
                    Group.ofRefused(List.of(Rows.parse(RefusedKeyRecord.parser(), row))).refusals())
                .hasSize(1);
        case 2 ->
            assertThat(new TotalsTable(only(Table.TOTALS.key("USD"), row)).find("USD")).isNotNull();
        default -> {
          try (Loader loader = new Loader(Empty.STORE)) {
            loader.replayer().applyAfter(0, List.of(ByteString.copyFrom(row)));
          }
        }
      }
      return true;
    } catch (StorageException e) {
      return false;
    }
  }

  /** Returns derived tables that have one row. */
  static IndexRows only(byte[] key, byte[] value) {
    RowChanges change = new RowChanges();
    change.add(RowChanges.PUT, key, value);
    Tail tail = new Tail();
    tail.addAll(change);
    return new IndexRows(null, List.of(tail));
  }

  private static final class Empty {
    static final Store STORE = MemoryLedger.scratch(Scratch.folder());
  }
}
