package io.financechain.server.store.index;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.v1.MarkRecord;
import io.financechain.v1.Header;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The rows in the tails and on disk are those of a sorted map, whenever they are read. */
class WriteBehindTest {
  private static final MarkRecord MARK =
      Marks.first(Header.getDefaultInstance(), StoreLimits.DEFAULT);

  private static final List<Table> TABLES = List.of(Table.HEADS, Table.SETTLED_KEYS, Table.TOTALS);

  @TempDir Path folder;

  private final NavigableMap<byte[], ByteString> model = new TreeMap<>(Arrays::compareUnsigned);

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void eachReaderKeepsItsMomentWhileChangesAndRunsGoOn(long seed)
      throws InterruptedException, ExecutionException {
    Random random = new Random(seed);
    ExecutorService readers = Executors.newFixedThreadPool(2);
    List<Future<?>> reads = new ArrayList<>();
    NavigableMap<byte[], ByteString> sealed = null;
    try (WriteBehind behind = new WriteBehind(folder.resolve("index"), failure -> {})) {
      for (int commit = 0; commit < 150; commit++) {
        behind.add(someChanges(random));
        IndexRows rows = behind.rows();
        NavigableMap<byte[], ByteString> expected = new TreeMap<>(model);
        long readerSeed = random.nextLong();
        reads.add(readers.submit(() -> check(rows, expected, new Random(readerSeed))));
        if (commit % 20 == 7) {
          behind.seal(MARK);
          sealed = expected;
        }
        if (commit % 50 == 49) {
          // With no reader left on it, a tail is used again.
          awaitAll(reads);
        }
      }
      awaitAll(reads);
    } finally {
      readers.shutdown();
    }

    try (WriteBehind reopened = new WriteBehind(folder.resolve("index"), failure -> {})) {
      check(reopened.rows(), sealed, random);
    }
  }

  @Test
  void aRunThatFailsIsReportedAndItsRowsStayReadable() throws IOException {
    Path file = Files.createFile(folder.resolve("file"));
    CompletableFuture<Throwable> reported = new CompletableFuture<>();
    try (WriteBehind behind = new WriteBehind(file.resolve("index"), reported::complete)) {
      behind.add(someChanges(new Random(1)));
      IndexRows before = behind.rows();
      behind.seal(MARK);

      assertThat(reported.join()).isInstanceOf(StorageException.class);
      assertThatThrownBy(behind::awaitRun).isSameAs(reported.join());
      check(before, model, new Random(1));
    }
  }

  private static void awaitAll(List<Future<?>> reads)
      throws InterruptedException, ExecutionException {
    for (Future<?> read : reads) {
      read.get();
    }
  }

  private RowChanges someChanges(Random random) {
    RowChanges changes = new RowChanges();
    for (int i = random.nextInt(100); i >= 0; i--) {
      byte[] key = someKey(random);
      byte[] value = new byte[random.nextInt(30) == 0 ? random.nextInt(5000) : random.nextInt(20)];
      random.nextBytes(value);
      if (Table.of(key) == Table.SETTLED_KEYS) {
        changes.add(RowChanges.APPEND, key, value);
        model.merge(key, ByteString.copyFrom(value), ByteString::concat);
      } else if (random.nextInt(4) == 0) {
        changes.add(RowChanges.DELETE, key);
        model.remove(key);
      } else {
        boolean existed = model.put(key, ByteString.copyFrom(value)) != null;
        changes.add(existed ? RowChanges.REPLACE : RowChanges.PUT, key, value);
      }
    }
    return changes;
  }

  /** Keys are prefixes of each other, and have the lowest and the highest byte. */
  private static byte[] someKey(Random random) {
    byte[] key = new byte[1 + random.nextInt(11)];
    key[0] = TABLES.get(random.nextInt(TABLES.size())).prefix;
    for (int i = 1; i < key.length; i++) {
      key[i] = (byte) -random.nextInt(2);
    }
    return key;
  }

  private static void check(
      IndexRows open, NavigableMap<byte[], ByteString> expected, Random random) {
    try (IndexRows rows = open) {
      for (int i = 0; i < 50; i++) {
        byte[] key = someKey(random);
        assertThat(rows.get(key))
            .isEqualTo(expected.containsKey(key) ? expected.get(key).toByteArray() : null);
      }
      rows.getMost(
          Stream.generate(() -> someKey(random)).limit(50).toList(),
          (key, value) -> assertThat(ByteString.copyFrom(value)).isEqualTo(expected.get(key)));
      byte[] from = someKey(random);
      byte[] to = Table.of(from).end();
      List<ByteString> seen = new ArrayList<>();
      rows.scan(
          from,
          to,
          (key, value) ->
              seen.addAll(List.of(ByteString.copyFrom(key), ByteString.copyFrom(value))));
      assertThat(seen)
          .isEqualTo(
              expected.subMap(from, to).entrySet().stream()
                  .flatMap(row -> Stream.of(ByteString.copyFrom(row.getKey()), row.getValue()))
                  .toList());
    }
  }
}
