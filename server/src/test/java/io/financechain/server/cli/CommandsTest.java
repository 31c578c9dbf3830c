package io.financechain.server.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import com.google.common.net.HostAndPort;
import io.financechain.format.VerifierKey;
import io.financechain.server.Cli;
import io.financechain.server.TestServer;
import io.financechain.server.app.KeyFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class CommandsTest {
  private static final HostAndPort ANY_PORT = HostAndPort.fromParts("127.0.0.1", 0);

  @RegisterExtension final TestServer server = new TestServer();

  private static void assertOneLine(Cli result, String text) {
    assertThat(result.err()).contains(text).hasLineCount(1);
    assertThat(result.status()).isEqualTo(1);
  }

  private static Cli serve(Path data, Object http, Object grpc, Object... more) {
    return Cli.run(
        Stream.concat(
                Stream.of("serve", "--data", data, "--http", http, "--grpc", grpc), Stream.of(more))
            .toArray());
  }

  @Test
  void whatIsInUseIsNamedInOneLine() {
    Path other = server.file("other");
    assertOneLine(serve(server.data(), ANY_PORT, ANY_PORT), "is in use");
    assertOneLine(Cli.run("verify", "--data", server.data()), "is in use");
    assertOneLine(
        serve(other, server.server().httpAddress(), ANY_PORT),
        "cannot listen on " + server.server().httpAddress() + ": Address already in use; --http");
    assertOneLine(serve(other, ANY_PORT, server.grpcAddress()), "Address already in use; --grpc");
    assertOneLine(
        serve(other, ANY_PORT, ANY_PORT, "--default-asset", "EUR"),
        "made with the default asset USD");
    assertOneLine(serve(server.data().resolve("lock"), ANY_PORT, ANY_PORT), "is not a folder");
    assertOneLine(
        serve(other, ANY_PORT, ANY_PORT, "--signing-key", server.file("none")), "does not exist");
    assertOneLine(
        serve(
            other,
            ANY_PORT,
            ANY_PORT,
            "--signing-key",
            server.data().resolve("ledgers/default/header.json")),
        "Ed25519 private key in PEM");
  }

  @Test
  void wrongUsageExitsWithTwo() {
    List<String> commands =
        List.of(
            "",
            "nonsense",
            "serve --http 4000",
            "serve --default-asset POINTS",
            "serve --default-asset JPY:2",
            "keygen",
            "verify",
            "verify file",
            "verify file --key key.pem");
    assertThat(commands)
        .allSatisfy(
            command ->
                assertThat(
                        Cli.run(Splitter.on(' ').omitEmptyStrings().splitToList(command).toArray())
                            .status())
                    .isEqualTo(2));
  }

  @Test
  void theSigningKeyIsPrivateAndOutlivesRestartsAndResets() throws IOException {
    String key = server.ledger().getVerifierKey();
    server.http("POST", "/reset", "");
    server.restart();
    assertThat(server.checkpoint().getVerifierKey()).isEqualTo(key);
    assertThat(
            PosixFilePermissions.toString(
                Files.getPosixFilePermissions(server.data().resolve("signing-key.pem"))))
        .isEqualTo("rw-------");
  }

  @Test
  void keygenMakesAKeyOnceAndFlagsComeFromVariables() {
    Path file = server.file("key.pem");
    Cli made = Cli.runIn(Map.of("FINANCECHAIN_OUT", file.toString()), "keygen");
    assertOneLine(Cli.run("keygen", "--out", file), "never overwritten");
    assertOneLine(Cli.run("keygen", "--out", server.file("none/key.pem")), "none does not exist");
    assertThat(Cli.run("verify", "--data", server.data(), "--key", made.out()).err())
        .contains("--key would check nothing");
    assertThat(made.out().strip()).isEqualTo(VerifierKey.of(KeyFiles.read(file)).toString());
  }

  @Test
  void aFailedExportLeavesTheOldFile() throws IOException {
    Path file = Files.writeString(server.file("export"), "old");
    String address = server.grpcAddress();
    assertOneLine(
        Cli.run("export", "--server", address, "--out", file, "--ledger", "other"),
        "does not exist");
    assertOneLine(
        Cli.run("export", "--server", server.server().httpAddress(), "--out", file),
        "is that its gRPC port");
    assertThat(Cli.run("export", "--server", "no host:1", "--out", file).err())
        .contains("is not HOST:PORT");
    server.stop();
    assertOneLine(
        Cli.run("export", "--server", address, "--out", file), "no answer from " + address);
    assertThat(file).hasContent("old");
  }
}
