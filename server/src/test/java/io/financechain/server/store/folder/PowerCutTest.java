package io.financechain.server.store.folder;

import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.with;
import static io.financechain.server.Items.withdraw;
import static io.financechain.server.store.folder.StoppedFolder.append;
import static io.financechain.server.store.folder.StoppedFolder.cut;
import static io.financechain.server.store.folder.StoppedFolder.overwrite;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import io.financechain.server.Fixtures;
import io.financechain.server.TestServer;
import io.financechain.server.store.database.Family;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A power cut spoils what was not yet synced, and that costs nothing that was acknowledged. */
class PowerCutTest {
  private static final int SECTOR = 512;
  private static final int BLOCK = 32 * 1024;

  @RegisterExtension final TestServer server = new TestServer();

  private StoppedFolder folder;
  private Path beforeTheCut;
  private byte[] markOfTheFirstWrite;

  /** Where the write that was never acknowledged begins in the log. It spans four blocks. */
  private long start;

  @BeforeEach
  void fill() throws IOException {
    folder = new StoppedFolder(server.data());
    server.write(deposit("a", "1"));
    markOfTheFirstWrite = Files.readAllBytes(folder.mark());
    server.restart();
    server.attempt(keyed("refused", withdraw("a", "2")));
    server.write(deposit("a", "9"));
    start = Files.size(folder.log());
    byte[] mark = Files.readAllBytes(folder.mark());
    server.batch(
        Collections.nCopies(
            25, with(deposit("a", "100"), "metadata", Map.of("k", "v".repeat(4000)))));
    server.stop();
    Files.write(folder.mark(), mark);
    beforeTheCut = Files.move(server.data(), server.file("before"));
  }

  private static byte[] garbage(int length) {
    byte[] bytes = new byte[length];
    new Random(length).nextBytes(bytes);
    return bytes;
  }

  private DynamicTest survives(String name, StoppedFolder.Fault fault) {
    return dynamicTest(
        name,
        () -> {
          server.stop();
          folder.replaceWith(beforeTheCut);
          fault.strike(folder);
          StoppedFolder twin =
              new StoppedFolder(Files.createTempDirectory(server.file(""), "twin"));
          Fixtures.copy(server.data(), twin.data());

          server.start();

          assertThat(server.balance("a")).isEqualTo("10.00");
          assertThat(server.attempt(keyed("refused", withdraw("a", "2"))))
              .isEqualTo("INSUFFICIENT_FUNDS");
          assertThat(twin.run("verify").out()).contains("2 transactions");
          assertThat(twin.run("rebuild").out()).contains("2 transactions");
          server.write(deposit("a", "1"));
          server.restart();
          assertThat(server.balance("a")).isEqualTo("11.00");
        });
  }

  private DynamicTest survivesWithoutTheWrite(String name, StoppedFolder.Fault fault) {
    return survives(
        name,
        files -> {
          cut(files.log(), start);
          fault.strike(files);
        });
  }

  @TestFactory
  Stream<DynamicTest> theLastWriteIsTorn() {
    return Stream.of(
        survives(
            "it ends in zeros",
            files -> overwrite(files.log(), Files.size(files.log()) - 300, new byte[300])),
        survives("its start is zeros", files -> overwrite(files.log(), start, new byte[SECTOR])),
        survives("a block is zeros", files -> overwrite(files.log(), BLOCK, new byte[BLOCK])),
        survives(
            "a sector is garbage",
            files -> overwrite(files.log(), BLOCK + 4 * SECTOR, garbage(SECTOR))),
        survives(
            "a header has the type of a recycled log, on which RocksDB would spin",
            files -> overwrite(files.log(), 2 * BLOCK + 6, new byte[] {5})),
        survives(
            "a sector holds older writes",
            files ->
                overwrite(
                    files.log(),
                    BLOCK,
                    Arrays.copyOf(Files.readAllBytes(files.log()), (int) start))),
        survives(
            "it is cut short, and the mark is empty",
            files -> {
              cut(files.log(), 2 * BLOCK + 3);
              cut(files.mark(), 0);
            }));
  }

  @TestFactory
  Stream<DynamicTest> otherFilesAreTorn() {
    return Stream.of(
        survivesWithoutTheWrite(
            "a new log is empty, another is zeros, and a table is half written",
            files -> {
              Files.createFile(files.file("db/000900.log"));
              Files.write(files.file("db/000901.log"), new byte[BLOCK + SECTOR]);
              Path table = Files.copy(files.table(Family.JOURNAL), files.file("db/000902.sst"));
              cut(table, Files.size(table) / 2);
            }),
        survivesWithoutTheWrite(
            "the manifest ends in half a record and zeros",
            files ->
                append(
                    files.manifest(), Arrays.copyOf(new byte[] {1, 2, 3, 4, 90, 0, 1, 7}, SECTOR))),
        survivesWithoutTheWrite(
            "the mark is zeros", files -> Files.write(files.mark(), new byte[20])),
        survivesWithoutTheWrite(
            "the mark lags", files -> Files.write(files.mark(), markOfTheFirstWrite)));
  }

  @Test
  void aWholeWriteThatAStartKeepsCountsAsAcknowledged() throws IOException {
    folder.replaceWith(beforeTheCut);
    server.start();
    assertThat(server.ledger().getSequence()).isEqualTo(27);
    server.stop();
    byte[] mark = Files.readAllBytes(folder.mark());
    folder.replaceWith(beforeTheCut);
    Files.write(folder.mark(), mark);
    cut(folder.log(), start);

    assertThatThrownBy(server::start).hasMessageContaining("up to transaction 27");
  }
}
