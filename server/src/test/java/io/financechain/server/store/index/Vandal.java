package io.financechain.server.store.index;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.base.Ascii;
import com.google.common.collect.ImmutableMap;
import com.google.common.primitives.Bytes;
import com.google.common.primitives.Longs;
import io.financechain.server.ledger.Account;
import io.financechain.server.ledger.chain.Head;
import io.financechain.server.store.Store;
import io.financechain.server.store.View;
import io.financechain.server.store.database.Database;
import io.financechain.server.store.database.Family;
import io.financechain.server.store.database.RowBatch;
import io.financechain.server.store.database.Rows;
import io.financechain.server.store.database.Schema;
import io.financechain.server.store.database.SortedRun;
import io.financechain.server.store.folder.LedgerFolder;
import io.financechain.server.store.v1.MarkRecord;
import io.financechain.server.store.v1.PackRecord;
import io.financechain.v1.Transaction;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Changes a stopped server's databases behind its back. */
public final class Vandal {
  private final Path ledger;

  public Vandal(Path data) {
    this.ledger = data.resolve("ledgers/default");
  }

  /** The rows of each derived table that DamageTest's ledger has, and what an audit calls them. */
  public static Map<String, byte[]> someDerivedRows() {
    return ImmutableMap.of(
        "block 64 of account \"b\"", Table.ANCHORS.key("b", 64),
        "hold 302", Table.OUTGOING_HOLDS.key("a", 302),
        "transaction 2 to the latest", Table.SEQUELS.key(2),
        "asset \"USD\"", Table.TOTALS.key("USD"),
        "TREE", Table.TREE.key(6, 1),
        "account \"late\"", Table.HEADS.key("late"));
  }

  /** Has all derived rows written to disk, so that a start replays nothing. */
  public void emptyTail() {
    try (Store store = new LedgerFolder(ledger).open(StoreLimits.DEFAULT)) {
      store.flush();
    }
  }

  public void changeTransaction(long sequence, UnaryOperator<Transaction.Builder> change) {
    editJournal(
        (rows, batch) ->
            rows.scan(
                Family.JOURNAL,
                Longs.toByteArray(sequence),
                new byte[] {1},
                (key, value) -> {
                  PackRecord.Builder pack = Rows.parse(PackRecord.parser(), value).toBuilder();
                  int index =
                      (int) (pack.getTransactionsCount() - 1 - (Table.lastNumber(key) - sequence));
                  Transaction old = Rows.parse(Transaction.parser(), pack.getTransactions(index));
                  pack.setTransactions(index, change.apply(old.toBuilder()).build().toByteString());
                  batch.put(Family.JOURNAL, key, pack.build().toByteArray());
                  return false;
                }));
  }

  /** Stores a transaction once more, in a pack of its own under a sequence. */
  public void addStrayPack(Transaction transaction, long sequence) {
    PackRecord pack = PackRecord.newBuilder().addTransactions(transaction.toByteString()).build();
    editJournal(
        (rows, batch) ->
            batch.put(Family.JOURNAL, Longs.toByteArray(sequence), pack.toByteArray()));
  }

  public void changeStoredBalance(String accountId, String balance) {
    emptyTail();
    Head head;
    try (Store store = new LedgerFolder(ledger).open(StoreLimits.DEFAULT);
        View view = store.view()) {
      head = view.heads().find(accountId);
    }
    Account changed =
        new Account.Trial(
            accountId,
            head.asset(),
            head.settings(),
            head.asset().parse(balance),
            head.held(),
            head.openHolds(),
            head.height());
    byte[] row =
        rowOf(
            new Head(
                changed, head.salt().toByteArray(), head.sequence(), head.hash().toByteArray()));
    putDerived(Table.HEADS.key(accountId), row);
  }

  static byte[] rowOf(Head head) {
    RowChanges change = new RowChanges();
    HeadTable.add(RowChanges.PUT, head, change);
    byte[] bytes = change.out.array();
    return Arrays.copyOfRange(
        bytes, RowChanges.HEAD_BYTES + RowChanges.keyLength(bytes, 0), change.out.size());
  }

  public void deleteDerived(byte[] key) {
    editIndex((rows, run) -> run.delete(key));
  }

  public void addReversalOf(long sequence) {
    putDerived(Table.SEQUELS.key(sequence), Longs.toByteArray(9));
  }

  /** Has the index say that another version laid it out. */
  public void changeLayout() {
    emptyTail();
    MarkRecord mark;
    try (Database database =
            new Database(ledger.resolve("index"), Schema.INDEX, Database.Mode.READ);
        Rows rows = new Rows(database)) {
      mark = Marks.of(rows);
    }
    putDerived(Table.MARK.key(), mark.toBuilder().setLayout(99).build().toByteArray());
  }

  /** Deletes the first row of a table, which is given by its name. */
  public void loseFirstRow(String name) {
    Table table = Table.valueOf(name);
    editIndex(
        (rows, run) ->
            rows.scan(
                Family.DERIVED,
                table.key(),
                table.end(),
                (key, value) -> {
                  run.delete(key);
                  return false;
                }));
  }

  private void putDerived(byte[] key, byte[] value) {
    editIndex((rows, run) -> run.put(Bytes.concat(key, value), 0, key.length, value.length));
  }

  private void editIndex(BiConsumer<Rows, SortedRun> edit) {
    emptyTail();
    try (Database database =
            new Database(ledger.resolve("index"), Schema.INDEX, Database.Mode.WRITE);
        Rows rows = new Rows(database);
        SortedRun run = new SortedRun(database)) {
      edit.accept(rows, run);
      run.finish();
    }
  }

  private void editJournal(BiConsumer<Rows, RowBatch> edit) {
    try (Database database =
            new Database(ledger.resolve("db"), Schema.JOURNAL, Database.Mode.WRITE);
        Rows rows = new Rows(database);
        RowBatch batch = new RowBatch(database)) {
      edit.accept(rows, batch);
      batch.write();
    }
  }

  /** Returns the files of the journal's database with an ending, largest first. */
  public List<Path> files(String ending) throws IOException {
    return files("db", ending);
  }

  /** Returns the largest table file of a family. */
  public Path table(Family family) throws IOException {
    if (family == Family.DERIVED) {
      return files("index", ".sst").get(0);
    }
    String name = family == Family.TIP ? "default" : Ascii.toLowerCase(family.name());
    for (Path file : files(".sst")) {
      if (Files.readString(file, ISO_8859_1).contains("name" + name)) {
        return file;
      }
    }
    throw new AssertionError("no table of " + family);
  }

  private List<Path> files(String folder, String ending) throws IOException {
    try (Stream<Path> files = Files.list(ledger.resolve(folder))) {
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
