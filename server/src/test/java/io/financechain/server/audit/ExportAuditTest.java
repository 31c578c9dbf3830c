package io.financechain.server.audit;

import static io.financechain.server.Items.deposit;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.google.protobuf.Message;
import io.financechain.format.SigningKey;
import io.financechain.format.VerificationException;
import io.financechain.format.VerifierKey;
import io.financechain.server.Cli;
import io.financechain.server.TestServer;
import io.financechain.server.files.Disk;
import io.financechain.server.json.Json;
import io.financechain.server.json.Messages;
import io.financechain.server.store.ScratchStores;
import io.financechain.server.store.Store;
import io.financechain.server.store.index.Marks;
import io.financechain.server.store.index.StoreLimits;
import io.financechain.server.wire.Recorded;
import io.financechain.v1.Header;
import io.financechain.v1.Transaction;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ExportAuditTest {
  @RegisterExtension final TestServer server = new TestServer();

  private List<String> lines;
  private String key;

  @BeforeEach
  void exportEveryKind() throws IOException {
    Histories.writeEveryKind(server);
    lines = export();
    key = server.ledger().getVerifierKey();
  }

  private List<String> export() throws IOException {
    assertThat(
            Cli.run("export", "--server", server.grpcAddress(), "--out", server.file("export"))
                .status())
        .isZero();
    return new ArrayList<>(Files.readAllLines(server.file("export")));
  }

  private Cli verify(List<String> export, Object... flags) throws IOException {
    Path file = Files.write(server.file("checked"), export);
    return Cli.run(
        Stream.concat(Stream.of("verify", file, "--key", key), Stream.of(flags)).toArray());
  }

  private void assertFails(List<String> export, String cause, Object... flags) throws IOException {
    Cli audit = verify(export, flags);
    assertThat(audit.err()).contains(cause).hasLineCount(1);
    assertThat(audit.status()).isEqualTo(1);
  }

  private List<String> edited(Consumer<List<String>> edit) {
    List<String> copy = new ArrayList<>(lines);
    edit.accept(copy);
    return copy;
  }

  @Test
  void anHonestExportPassesAlsoAsWindowsSavesIt() throws IOException {
    assertThat(
            LongStream.rangeClosed(1, 15)
                .mapToObj(sequence -> server.transaction(sequence).getType())
                .distinct())
        .hasSize(13);
    assertThat(verify(lines).out())
        .contains(
            "15 transactions, 5 accounts", "GEM: in 10.000, out 1.000, sum of balances 9.000");
    assertThat(verify(List.of("\ufeff" + String.join("\r\n", lines) + "\r\n")).status()).isZero();
  }

  /** A whole audit for each change would be slow, so one store serves them all. */
  @Test
  void anyChangeToAnyFieldOfAnyTransactionIsCaughtAndNamed()
      throws IOException, VerificationException {
    int tried = 0;
    Header header = server.ledger().getHeader();
    try (Store store =
        ScratchStores.empty(
            server.file("scratch"), header, Marks.first(header, StoreLimits.DEFAULT))) {
      for (int sequence = 1; sequence <= 15; sequence++) {
        Transaction honest = Messages.parse(lines.get(sequence), Transaction.newBuilder()).build();
        for (Map.Entry<String, Message> mutation : Histories.mutations(honest).entrySet()) {
          tried++;
          try (Replay replay = new Replay(store)) {
            Throwable caught =
                catchThrowable(
                    () ->
                        replay.add(
                            List.of(Recorded.of((Transaction) mutation.getValue())),
                            (passed, kind) -> {}));
            if (caught == null && sequence == 1) {
              // A definition has no block of its own, so it takes the root to show the change.
              assertThat(
                      verify(edited(all -> all.set(1, Json.print(mutation.getValue())))).status())
                  .as(mutation.getKey())
                  .isEqualTo(1);
            } else {
              assertThat(caught)
                  .as("%s of transaction %d", mutation.getKey(), sequence)
                  .isInstanceOf(VerificationException.class)
                  .hasMessageMatching("transaction " + sequence + "\\b.*");
            }
          }
        }
        try (Replay replay = new Replay(store)) {
          replay.add(List.of(Recorded.of(honest)), (passed, kind) -> {});
          replay.flush();
        }
      }
    }
    assertThat(tried).isGreaterThan(800);
  }

  @Test
  void aChangeIsNamedBySequenceAndAccount() throws IOException {
    assertFails(
        edited(all -> all.set(6, all.get(6).replace("\"amount\":\"1.00\"", "\"amount\":\"2.00\""))),
        "transaction 6, account \"d\": block 2: its balance is \"2.00\" but should be 1.00");
    assertFails(
        edited(all -> all.set(1, all.get(1).replace("\"gem\"", "\"other\""))),
        "an asset's definition was changed, as in transaction 1");
    assertFails(
        edited(all -> all.set(0, all.get(0).replace("USD", "EUR"))),
        "transaction 2, account \"a\"");
    assertFails(
        edited(all -> all.set(3, all.get(3).replace("10.000", "1e999999999"))), "transaction 3");
    assertFails(edited(all -> all.set(3, "{")), "line 4 should be transaction 3");
  }

  @Test
  void aDroppedSwappedOrRepeatedTransactionIsCaught() throws IOException {
    assertFails(edited(all -> all.remove(7)), "transaction 7 is missing");
    assertFails(
        edited(all -> Collections.swap(all, 5, 6)), "transaction 5 is missing or out of order");
    assertFails(edited(all -> all.add(3, all.get(3))), "transaction 4 is missing or out of order");
  }

  @Test
  void aCutOffTailIsCaught() throws IOException {
    assertFails(
        edited(all -> all.remove(15)), "transaction 15 is missing: the checkpoint covers 15");
    assertFails(lines.subList(0, 10), "cut off");
    assertFails(lines.subList(0, 1), "cut off");
    assertFails(List.of(), "empty");
  }

  @Test
  void aCheckpointMustBeTheKeysAndCoverEverything() throws IOException {
    assertFails(
        edited(all -> all.set(16, all.get(16).replace("\\n15\\n", "\\n14\\n"))),
        "signature does not match");
    assertFails(
        edited(all -> all.set(16, all.get(16).replace("\"15\"", "\"14\""))),
        "differs from its signed note");
    server.write(deposit("z", "1"));
    List<String> longer = export();
    longer.set(17, lines.get(16));
    assertFails(longer, "transaction 16 is not covered");
    key = VerifierKey.of(SigningKey.generate()).toString();
    assertFails(lines, "not signed by the key");
  }

  @Test
  void aHistoryRewrittenAndSignedAnewPassesAloneButNotAgainstAKeptCheckpoint() throws IOException {
    Path backup = server.file("backup");
    server.stop();
    copy(server.data(), backup);
    server.start();
    server.write(deposit("honest", "1"));
    Path kept =
        Files.writeString(
            server.file("kept.json"), server.http("GET", "/v1/checkpoint", "").substring(4));
    Path keptNote =
        Files.writeString(server.file("kept.txt"), server.checkpoint().getNote() + "\n");
    server.write(deposit("honest", "1"));
    assertThat(verify(export(), "--since", kept).out())
        .contains("extends the earlier checkpoint of 16");

    server.stop();
    Disk.deleteTree(server.data());
    Files.move(backup, server.data());
    server.start();
    assertFails(export(), "rolled back: transaction 16 is missing", "--since", kept);
    server.batch(List.of(deposit("thief", "1"), deposit("thief", "1")));
    assertThat(verify(export()).status()).isZero();
    assertFails(export(), "history was rewritten", "--since", keptNote);

    server.stop();
    assertThat(Cli.run("verify", "--data", server.data(), "--since", kept).err())
        .contains("history was rewritten");
    server.start();
    server.http("POST", "/reset", "");
    assertThat(verify(export()).out()).contains("0 transactions");
    assertFails(export(), "the earlier checkpoint is of ledger", "--since", kept);
  }

  private static void copy(Path from, Path to) throws IOException {
    try (Stream<Path> files = Files.walk(from)) {
      for (Path file : files.toList()) {
        Files.copy(file, to.resolve(from.relativize(file)));
      }
    }
  }
}
