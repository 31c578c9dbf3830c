package io.financechain.server.api.auth;

import static io.financechain.server.Items.deposit;
import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.server.Cli;
import io.financechain.server.Log;
import io.financechain.server.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Emptying a limit never widens it. */
class EmptiedLimitsTest {
  @RegisterExtension final Log log = new Log();
  @RegisterExtension final TestServer server = new TestServer();

  private static String entry(String name, String limit) {
    return "{\"name\":\"%s\",\"sha256\":\"%s\",\"scopes\":[\"read\",\"deposit\"]%s}"
        .formatted(name, TokenFile.sha256(name), limit.isEmpty() ? "" : "," + limit);
  }

  private Path file(List<String> entries) throws IOException {
    return Files.writeString(
        server.file("auth.json"), "{\"tokens\":[" + String.join(",", entries) + "]}");
  }

  @Test
  void aTokenWithAnEmptiedLimitCanDoNothingEvenAfterTheFileIsRewritten() throws IOException {
    List<String> names = new ArrayList<>();
    List<String> entries = new ArrayList<>(List.of(entry("free", "")));
    for (String field : List.of("accounts", "ledgers", "rate")) {
      for (String empty : List.of("[]", "null", "\"\"", "[\"\"]", "[null]")) {
        names.add(field + names.size());
        entries.add(entry(names.get(names.size() - 1), "\"" + field + "\":" + empty));
      }
    }
    Path file = file(entries);
    server.access.auth = file;
    server.restart();
    assertThat(log.text()).contains("\"accounts0\" can do nothing");

    assertThat(Cli.run("token", "create", "--auth", file, "--name", "n", "--scope", "read").err())
        .isEmpty();

    server.as("free").write(deposit("a", "1"));
    for (String name : names) {
      assertThat(server.as(name).attempt(deposit("a", "1"))).isEqualTo("PERMISSION_DENIED");
      assertThat(server.http("GET", "/v1/accounts", "")).startsWith("403").contains("is empty");
    }
    assertThat(Cli.run("token", "list", "--auth", file).out())
        .containsPattern("accounts0 +read,deposit +all +none")
        .containsPattern("ledgers5 +read,deposit +none +all");
  }

  @Test
  void anEditToAnEmptyListTakesAllAwayFromARunningToken() throws IOException {
    server.access.auth = file(List.of(entry("shop", "\"accounts\":[\"shop:\"]")));
    server.restart();
    server.as("shop").write(deposit("shop:a", "1"));

    file(List.of(entry("shop", "\"accounts\":[]")));
    TestServer.await(() -> log.text().contains("The auth file has changed"));

    assertThat(server.http("GET", "/v1/accounts/shop:a", "")).startsWith("403");
  }

  @Test
  void aFileThatCouldBeReadInTwoWaysIsRefused() throws IOException {
    String limited = "\"accounts\":[\"shop:\"]";
    for (List<String> entries :
        List.of(
            List.of(entry("shop", limited + ",\"accounts\":[]")),
            List.of(entry("shop", "\"Accounts\":[\"shop:\"]")),
            List.of(entry("shop", "\"accounts\":[\"shop:\",\"\"]")),
            List.of(entry("shop", "\"accounts\":{}")),
            List.of(entry("shop", "\"rate\":-1")),
            List.of(entry("shop", limited), entry("shop", "")))) {
      assertThat(Cli.run("token", "list", "--auth", file(entries)).err())
          .as("%s", entries)
          .contains("is not a valid auth file");
    }
  }

  @Test
  void anEmptyFlagOrVariableMakesNoToken() {
    Path file = server.file("new.json");
    List<Object> create =
        List.of("token", "create", "--auth", file, "--name", "n", "--scope", "read");
    for (String variable : List.of("ACCOUNTS", "LEDGERS", "LEDGER", "RATE")) {
      Cli made = Cli.runIn(Map.of("FINANCECHAIN_" + variable, ""), create.toArray());
      assertThat(made.err()).contains("FINANCECHAIN_" + variable + " is set but empty");
      assertThat(made.status()).isEqualTo(2);
    }
    assertThat(Cli.runIn(Map.of("FINANCECHAIN_LEDGERS", ","), create.toArray()).status())
        .isNotZero();
    for (String flag : List.of("--accounts=", "--ledgers=", "--ledgers=,", "--rate=", "--rate=0")) {
      List<Object> words = new ArrayList<>(create);
      words.add(flag);
      assertThat(Cli.run(words.toArray()).status()).as(flag).isNotZero();
    }
    assertThat(file).doesNotExist();

    List<Object> typed = new ArrayList<>(create);
    typed.add("--accounts=shop:");
    assertThat(Cli.runIn(Map.of("FINANCECHAIN_ACCOUNTS", ""), typed.toArray()).status()).isZero();
  }

  @Test
  void anEmptyVariableSwitchesNoGuardOff() {
    for (String variable :
        List.of("AUTH", "JWT_ISSUER", "TLS_CERT", "TLS_CLIENT_CA", "PEER_CERT", "PEER_CA")) {
      // The folder is in use, so no server starts whatever becomes of the variable.
      assertThat(
              Cli.runIn(Map.of("FINANCECHAIN_" + variable, ""), "serve", "--data", server.data())
                  .err())
          .contains("FINANCECHAIN_" + variable + " is set but empty");
    }
    assertThat(
            Cli.runIn(
                    Map.of("FINANCECHAIN_TLS_CA", "", "FINANCECHAIN_SERVER", server.grpcAddress()),
                    "balance",
                    "a")
                .err())
        .contains("FINANCECHAIN_TLS_CA is set but empty");
    assertThat(Cli.runIn(Map.of("FINANCECHAIN_KEY", ""), "verify", server.file("export")).err())
        .contains("FINANCECHAIN_KEY is set but empty");
    assertThat(Cli.runIn(Map.of("FINANCECHAIN_AUTH", ""), "serve", "--help").status()).isZero();
  }
}
