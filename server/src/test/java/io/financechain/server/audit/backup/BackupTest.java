package io.financechain.server.audit.backup;

import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.withdraw;
import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.client.IdempotencyKeys;
import io.financechain.format.SigningKey;
import io.financechain.format.VerifierKey;
import io.financechain.server.Cli;
import io.financechain.server.Log;
import io.financechain.server.TestServer;
import io.financechain.server.audit.Histories;
import io.financechain.server.store.index.Vandal;
import io.financechain.v1.Checkpoint;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class BackupTest {
  @RegisterExtension final Log log = new Log();
  @RegisterExtension final TestServer server = new TestServer();

  private Path backUp() {
    Path file = server.file("backup");
    assertThat(server.cli("backup", "--out", file).err()).contains("The signing key is not in it");
    return file;
  }

  /** Stops the server, and restores in the place of its folder. */
  private Cli restore(Path backup, Object... flags) throws IOException {
    server.stop();
    Files.move(server.data(), server.file("old"));
    return Cli.run(
        Stream.concat(Stream.of("restore", backup, "--data", server.data()), Stream.of(flags))
            .toArray());
  }

  @Test
  void oneTakenUnderLoadHoldsAllThatWasAcknowledgedBeforeItBegan() throws IOException {
    Histories.writeEveryKind(server);
    server.batch(
        IntStream.range(0, 8000)
            .mapToObj(
                i ->
                    keyed(
                        "k" + i,
                        i % 2 == 0 ? deposit("n" + i % 100, "1") : withdraw("nobody", "1")))
            .toList());
    AtomicBoolean writing = new AtomicBoolean(true);
    CompletableFuture<Void> load =
        CompletableFuture.runAsync(
            () -> {
              while (writing.get()) {
                server.batch(
                    List.of(
                        keyed(IdempotencyKeys.next(), deposit("busy", "1")),
                        keyed(IdempotencyKeys.next(), withdraw("busy", "99999"))));
              }
            });
    TestServer.await(() -> server.ledger().getSequence() > 4030);
    Path kept = Files.writeString(server.file("kept"), server.checkpoint().getNote());
    String key = server.ledger().getVerifierKey();
    Path backup = backUp();
    writing.set(false);
    load.join();

    Cli restored = restore(backup, "--key", key);

    assertThat(restored.out()).contains("Verified ledger", "Owner key recovery");
    assertThat(Cli.run("verify", "--data", server.data(), "--since", kept, "--key", key).out())
        .contains("It extends the earlier checkpoint");
    server.start();
    server.write(deposit("nobody", "1"));
    assertThat(server.write(keyed("k0", deposit("n0", "1"))).getReplayed()).isTrue();
    assertThat(List.of("k1", "k7999"))
        .allSatisfy(
            used ->
                assertThat(server.attempt(keyed(used, withdraw("nobody", "1"))))
                    .isEqualTo("ACCOUNT_NOT_FOUND"));
  }

  @Test
  void anOlderOneIsARollbackThatShowsAndItHasNoSigningKey() throws IOException {
    server.write(deposit("a", "1"));
    Path backup = backUp();
    server.write(deposit("a", "1"));
    Checkpoint later = server.checkpoint();

    assertThat(restore(backup).err())
        .contains("rolled back", "no signing key", later.getVerifierKey());

    Path kept = Files.writeString(server.file("kept"), later.getNote());
    assertThat(Cli.run("verify", "--data", server.data(), "--since", kept).err())
        .contains("rolled back: transaction 2 is missing");
    server.start();
    assertThat(log.text()).contains("WARN", "has a ledger but no signing key");
    assertThat(server.ledger().getVerifierKey()).isNotEqualTo(later.getVerifierKey());
    assertThat(server.balance("a")).isEqualTo("1.00");
  }

  @Test
  void anEmptyLedgerComesBackOverHttpToo() throws IOException, InterruptedException {
    String id = server.ledger().getLedgerId();
    HttpRequest request =
        HttpRequest.newBuilder(URI.create("http://" + server.server().httpAddress() + "/v1/backup"))
            .build();

    restore(
        HttpClient.newHttpClient()
            .send(request, HttpResponse.BodyHandlers.ofFile(server.file("backup")))
            .body());

    server.start();
    assertThat(server.ledger().getLedgerId()).isEqualTo(id);
  }

  @Test
  void aRestoreOverwritesNothingAndLeavesNothingOfABadFile() throws IOException {
    Histories.writeEveryKind(server);
    server.attempt(keyed("refused", withdraw("nobody", "1")));
    Path backup = backUp();
    byte[] sound = Files.readAllBytes(backup);
    Path target = server.file("target");

    assertThat(Cli.run("restore", backup, "--data", server.data()).err()).contains("is not empty");
    assertThat(
            Cli.run(
                    "restore",
                    backup,
                    "--data",
                    target,
                    "--key",
                    VerifierKey.of(SigningKey.generate()))
                .err())
        .contains("not restored");
    for (int step = 0; step < 16; step++) {
      Files.write(
          backup, step % 4 == 3 ? Arrays.copyOf(sound, sound.length * step / 15 - 1) : sound);
      if (step % 4 != 3) {
        Vandal.flipByte(backup, step / 14.01);
      }
      assertThat(Cli.run("restore", backup, "--data", target).err())
          .as("step %d", step)
          .contains("not restored")
          .hasLineCount(1);
      assertThat(target).doesNotExist();
    }
  }
}
