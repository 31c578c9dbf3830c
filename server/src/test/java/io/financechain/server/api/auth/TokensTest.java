package io.financechain.server.api.auth;

import static io.financechain.server.Items.deposit;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Lists;
import io.financechain.server.Cli;
import io.financechain.server.Log;
import io.financechain.server.TestServer;
import io.financechain.v1.Transaction;
import io.financechain.v1.WatchRequest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class TokensTest {
  @RegisterExtension final Log log = new Log();
  @RegisterExtension final TestServer server = new TestServer();

  private Cli token(Object... words) {
    return Cli.runIn(
        Map.of("FINANCECHAIN_AUTH", server.access.auth.toString()),
        Lists.asList("token", words).toArray());
  }

  @BeforeEach
  void askForTokens() throws IOException {
    server.askForTokens(TestServer.caller("root", "read write deposit"));
  }

  @Test
  void aTokenCountsAtOnceUntilItIsRevokedEvenInAWatch() throws IOException {
    Cli made =
        token(
            "create",
            "--name",
            "shop",
            "--scope",
            "read,deposit",
            "--accounts",
            "shop:",
            "--namespace",
            "n");
    String token = made.out().strip();
    server.as(token).write(deposit("shop:a", "1"));
    Iterator<Transaction> watch = server.stub().watch(WatchRequest.getDefaultInstance());
    assertThat(watch.next().getActor()).isEqualTo("shop");
    assertThat(token("list").out()).containsPattern("shop +read,deposit +all +shop:\\* +n ");
    assertThat(token("create", "--name", "shop", "--scope", "read").err())
        .contains("exists already");
    String stored = Files.readString(server.access.auth);
    Cli mistaken = token("revoke", token);

    assertThat(token("revoke", "shop").status()).isZero();
    assertThat(server.attempt(deposit("shop:a", "1"))).isEqualTo("UNAUTHENTICATED");
    server.as("root").write(deposit("shop:a", "1"));
    assertThat(TestServer.refusal(watch::next)).startsWith("UNAUTHENTICATED");

    assertThat(made.out()).matches("fc_[\\w-]{43}\\R");
    assertThat(log.text()).contains("Deposit by \"shop\": OK");
    assertThat(List.of(stored, log.text(), mistaken.err(), made.err()))
        .noneMatch(text -> text.contains(token.substring(3)));
  }

  @Test
  void aNewFileIsPrivate() throws IOException {
    Path file = server.file("new.json");
    Cli.run("token", "create", "--auth", file, "--name", "n", "--scope", "read");

    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
  }

  @Test
  void aBrokenFileLetsNobodyInUntilItIsMended() throws IOException {
    String sound = Files.readString(server.access.auth);
    // Were an unknown field passed over, this slip would free a token of its limit.
    Files.writeString(
        server.access.auth, sound.replace("\"scopes\"", "\"acounts\": [\"shop:\"], \"scopes\""));
    TestServer.await(
        () -> server.as("root").http("GET", "/v1/ledger", "").contains("AUTH_UNAVAILABLE"));
    assertThat(log.text()).contains("is not a valid auth file");
    Files.writeString(server.access.auth, sound);
    TestServer.await(() -> server.http("GET", "/v1/ledger", "").startsWith("200"));

    Files.delete(server.access.auth);
    assertThatThrownBy(server::restart).hasMessageContaining("auth.json does not exist");
  }

  @Test
  void anEmptyPrefixOrAnUnknownScopeMakesNoToken() {
    assertThat(token("create", "--name", "n", "--scope", "read", "--accounts", "").err())
        .contains("would cover all");
    assertThat(token("create", "--name", "n", "--scope", "root").status()).isEqualTo(2);
    assertThat(token("list", "--json").out()).hasLineCount(1);
  }
}
