package io.financechain.server.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.financechain.server.ledger.Head;
import io.financechain.server.store.v1.PackRecord;
import io.financechain.v1.Transaction;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Changes a stopped server's database behind its back. */
public final class Vandal {
  private final LedgerFolder folder;

  public Vandal(Path data) {
    this.folder = new LedgerFolder(data.resolve("ledgers/default"));
  }

  public void changeTransaction(long sequence, UnaryOperator<Transaction.Builder> change) {
    edit(
        (rows, batch) ->
            rows.scan(
                Family.JOURNAL,
                ByteBuffer.allocate(8).putLong(sequence).array(),
                new byte[] {1},
                (key, value) -> {
                  PackRecord.Builder pack = Rows.parse(PackRecord.parser(), value).toBuilder();
                  int index =
                      (int) (pack.getTransactionsCount() - 1 - (Index.lastNumber(key) - sequence));
                  pack.setTransactions(
                      index,
                      change
                          .apply(
                              Rows.parse(Transaction.parser(), pack.getTransactions(index))
                                  .toBuilder())
                          .build()
                          .toByteString());
                  batch.put(Family.JOURNAL, key, pack.build().toByteArray());
                  return false;
                }));
  }

  public void changeStoredBalance(String accountId, String balance) {
    byte[] key = accountId.getBytes(UTF_8);
    edit(
        (rows, batch) -> {
          Head head = PackedHead.ofRow(accountId, rows.get(Family.HEADS, key)).unpack();
          Head changed =
              new Head(
                  accountId,
                  head.asset(),
                  head.salt(),
                  head.settings(),
                  new BigDecimal(balance),
                  head.held(),
                  head.openHolds(),
                  head.height(),
                  head.sequence(),
                  head.hash());
          batch.put(Family.HEADS, key, PackedHead.of(changed).row());
        });
  }

  void edit(BiConsumer<Rows, Batch> edit) {
    try (Database database = new Database(folder.databaseFolder(), Database.Mode.WRITE);
        Rows rows = new Rows(database);
        Batch batch = new Batch(database)) {
      edit.accept(rows, batch);
      batch.write();
    }
  }

  /** Returns the database's files with an ending, largest first. */
  List<Path> files(String ending) throws IOException {
    try (Stream<Path> files = Files.list(folder.databaseFolder())) {
      return files
          .filter(file -> file.toString().endsWith(ending))
          .sorted(Comparator.comparingLong(file -> -file.toFile().length()))
          .toList();
    }
  }

  public static void flipByte(Path file, double place) throws IOException {
    byte[] bytes = Files.readAllBytes(file);
    bytes[(int) (bytes.length * place)] ^= 0x10;
    Files.write(file, bytes);
  }
}
