package io.financechain.server.store.folder;

import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.withdraw;
import static io.financechain.server.store.folder.StoppedFolder.cut;
import static io.financechain.server.store.folder.StoppedFolder.overwrite;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.google.common.hash.HashCode;
import io.financechain.server.Cli;
import io.financechain.server.Fixtures;
import io.financechain.server.TestServer;
import io.financechain.server.store.database.Database;
import io.financechain.server.store.database.Family;
import io.financechain.server.store.database.Flushes;
import io.financechain.server.store.database.RowBatch;
import io.financechain.server.store.database.Rows;
import io.financechain.server.store.database.Schema;
import io.financechain.server.store.database.StorageException;
import io.financechain.server.store.index.Vandal;
import io.financechain.v1.BatchItem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.rocksdb.RocksDBException;

/** A refusal that is forgotten would pay when it is sent again, so no command overlooks one. */
class LostWritesTest {
  private static final List<BatchItem> REFUSED =
      IntStream.range(0, 400).mapToObj(i -> keyed("k" + i, withdraw("a", "2"))).toList();

  @RegisterExtension final TestServer server = new TestServer();

  private StoppedFolder folder;
  private Path sound;
  private byte[] earlyMark;

  /** Where each write of the log begins: 20 of 20 refusals each, and then a deposit. */
  private final List<Long> writes = new ArrayList<>();

  @BeforeEach
  void fill() throws IOException {
    folder = new StoppedFolder(server.data());
    server.write(deposit("a", "1"));
    server.attempt(keyed("early", withdraw("a", "2")));
    server.restart();
    earlyMark = Files.readAllBytes(folder.mark());
    for (int i = 0; i < REFUSED.size(); i += 20) {
      writes.add(Files.size(folder.log()));
      server.batch(REFUSED.subList(i, i + 20));
    }
    writes.add(Files.size(folder.log()));
    server.write(deposit("a", "1000"));
    server.stop();
    sound = server.file("sound");
    Fixtures.copy(server.data(), sound);
  }

  private void assertNoticed() throws IOException {
    Map<Path, HashCode> evidence = folder.contents();
    Cli rebuild = folder.run("rebuild");
    assertThat(rebuild.err()).contains("not rebuilt", "--force");
    assertThat(rebuild.status()).isEqualTo(1);
    assertThat(folder.run("verify").status()).isEqualTo(1);
    assertThatThrownBy(server::start).hasMessageContaining("financechain rebuild --data");
    assertThat(folder.contents()).isEqualTo(evidence);
  }

  private DynamicTest noticed(String name, StoppedFolder.Fault fault) {
    return dynamicTest(
        name,
        () -> {
          server.stop();
          folder.replaceWith(sound);
          fault.strike(folder);
          assertNoticed();
          assertThat(folder.run("rebuild", "--force").err()).contains("Warning", "Rebuilt.");
        });
  }

  private DynamicTest noticedThoughTheMarkLags(String name, StoppedFolder.Fault fault) {
    return noticed(
        name,
        files -> {
          fault.strike(files);
          Files.write(files.mark(), earlyMark);
        });
  }

  @TestFactory
  Stream<DynamicTest> damageIsNoticedAndLeftAsItIs() {
    return Stream.of(
        noticedThoughTheMarkLags("a changed byte", files -> Vandal.flipByte(files.log(), 0.5)),
        noticedThoughTheMarkLags(
            "a header of zeros, which RocksDB passes over",
            files -> overwrite(files.log(), writes.get(19), new byte[7])),
        noticedThoughTheMarkLags(
            "a length past the end, which RocksDB takes for the end",
            files -> overwrite(files.log(), writes.get(19) + 5, new byte[] {0x70})),
        noticedThoughTheMarkLags("a lost log", files -> Files.delete(files.log())),
        noticed(
            "a last write that was acknowledged, and ends in zeros",
            files -> overwrite(files.log(), Files.size(files.log()) - 99, new byte[99])),
        noticed(
            "an emptied log, and a lost table with the count of commits",
            files -> {
              cut(files.log(), 0);
              Files.delete(files.table(Family.TIP));
            }),
        noticed("a lost table of refusals", files -> Files.delete(files.table(Family.REFUSALS))),
        noticed("a lost mark", files -> Files.delete(files.mark())));
  }

  @Test
  void forceKeepsEveryWriteThatIsWhole() throws IOException {
    overwrite(folder.log(), writes.get(3) + 20, new byte[] {-1});

    assertThat(folder.run("rebuild", "--force").err()).contains("at byte " + writes.get(3));

    server.start();
    assertThat(server.balance("a")).isEqualTo("1001.00");
    assertThat(server.batch(REFUSED)).filteredOn(result -> result.hasReceipt()).hasSize(20);
  }

  @Test
  void anOlderLogThatIsEmptiedWhileItIsStillNeeded() throws IOException, RocksDBException {
    Path older;
    try (Database database = new Database(folder.file("db"), Schema.JOURNAL, Database.Mode.WRITE)) {
      older = folder.log();
      for (Family family : List.of(Family.REFUSALS, Family.TIP)) {
        try (Rows rows = new Rows(database);
            RowBatch batch = new RowBatch(database)) {
          byte[] key = (family == Family.REFUSALS ? "\0k0" : "m").getBytes(UTF_8);
          batch.put(family, key, rows.get(family, key));
          batch.write();
        }
      }
      Flushes.only(Family.TIP, database);
    }
    cut(older, 0);

    assertNoticed();
    assertThat(folder.run("rebuild", "--force").err()).contains("Warning", "WAL", "Rebuilt.");
  }

  /** Its last records say that the log before was moved into tables, and that log is gone. */
  @Test
  void aManifestThatLostItsEndCostsNothingInSilence() throws IOException {
    server.start();
    server.stop();
    Path restarted = Files.move(server.data(), server.file("restarted"));
    long size = Files.size(new StoppedFolder(restarted).manifest());
    int refused = 0;
    for (long kept = size - 1; kept > Math.max(0, size - 1000); kept -= 70) {
      folder.replaceWith(restarted);
      cut(folder.manifest(), kept);
      Files.write(folder.mark(), earlyMark);
      try {
        server.start();
      } catch (StorageException e) {
        assertThat(folder.run("rebuild").err()).contains("not rebuilt");
        refused++;
        continue;
      }
      assertThat(server.balance("a")).isEqualTo("1001.00");
      assertThat(server.batch(REFUSED)).noneMatch(result -> result.hasReceipt());
      server.stop();
    }
    assertThat(refused).isPositive();
  }

  @Test
  void aFolderOfTheFirstRelease() throws IOException {
    folder.replaceWith(Fixtures.FORMAT_1.resolve("data"));
    Vandal.flipByte(folder.log(), 0.5);

    assertThatThrownBy(server::start).hasMessageContainingAll("000033.log", "rebuild");
    assertThat(folder.run("rebuild").status()).isEqualTo(1);
  }
}
