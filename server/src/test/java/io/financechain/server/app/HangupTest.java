package io.financechain.server.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.net.HostAndPort;
import io.financechain.format.SigningKey;
import io.financechain.server.Identity;
import io.financechain.server.TestCluster;
import io.financechain.server.cli.Main;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A node in a process of its own, as signals and Netty's settings are for a whole process. */
class HangupTest {
  @TempDir Path folder;

  private Process node;

  @AfterEach
  void stop() throws InterruptedException {
    node.destroyForcibly().waitFor();
  }

  private void awaitLog(String text) {
    TestCluster.await(
        () -> {
          try {
            String log = Files.readString(folder.resolve("log"));
            assertThat(node.isAlive()).as("it is running, with the log %s", log).isTrue();
            return log.contains(text);
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        });
  }

  private static List<String> seenBy(Handshakes caller, HostAndPort port) {
    return Stream.of("TLSv1.2", "TLSv1.3")
        .map(version -> caller.with(port, true, version))
        .distinct()
        .toList();
  }

  @Test
  void atSighupItReadsItsFilesAgainAndGoesOn() throws Exception {
    Identity served = Identity.make(folder.resolve("old"), "EC");
    Identity renewed = Identity.make(folder.resolve("new"), "EC");
    Path trusted = Handshakes.bundle(folder.resolve("trusted"), List.of(served, renewed));
    Path authorities = Handshakes.bundle(folder.resolve("ca"), List.of(served));
    Handshakes oldPeer = new Handshakes(trusted, served);
    HostAndPort raft = HostAndPort.fromParts("127.0.0.1", TestCluster.freePort());
    node =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName(),
                "serve",
                "--data=" + folder.resolve("data"),
                "--http=127.0.0.1:0",
                "--grpc=127.0.0.1:0",
                "--node=n1",
                "--peers=n1=" + raft,
                "--signing-key="
                    + Files.writeString(folder.resolve("key.pem"), SigningKey.generate().toPem()),
                "--peer-cert=" + served.certificate(),
                "--peer-key=" + served.key(),
                "--peer-ca=" + authorities)
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve("log").toFile())
            .start();
    awaitLog("Listening: ");
    assertThat(seenBy(oldPeer, raft)).containsExactly("CN=old");

    Handshakes.copy(renewed, served);
    Handshakes.bundle(authorities, List.of(renewed));
    new ProcessBuilder("sh", "-c", "kill -HUP " + node.pid()).start().waitFor();
    // A signal that this process ignores, as under nohup, is ignored by its children too.
    awaitLog("Renewed from " + authorities);
    awaitLog("Renewed from " + served.certificate());

    assertThat(seenBy(oldPeer, raft)).containsExactly("refused");
    assertThat(seenBy(new Handshakes(trusted, renewed), raft)).containsExactly("CN=new");
    assertThat(node.isAlive()).isTrue();
    node.destroy();
    assertThat(node.waitFor()).isZero();
  }
}
