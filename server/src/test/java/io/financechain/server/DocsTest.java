package io.financechain.server;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.financechain.format.Canonical;
import io.financechain.format.Sha256;
import io.financechain.format.SigningKey;
import io.financechain.format.TreeHead;
import io.financechain.format.VerifierKey;
import io.financechain.server.ledger.MemoryLedger;
import io.financechain.server.query.ProofQueries;
import io.financechain.server.store.Store;
import io.financechain.server.store.View;
import io.financechain.server.store.database.StorageException;
import io.financechain.v1.BatchItem;
import io.financechain.v1.Transaction;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Holds the code to what the docs show. */
class DocsTest {
  private static final Pattern COMMAND =
      Pattern.compile(
          "(?m)^curl ((?:'[^']*'|[^'\\n])*)\\n(?:# (.*)\\n)?"
              + "|^\\./financechain (.* --ledger books.*)\\n((?:# .*\\n)*)");
  private static final Pattern CSV_FILE =
      Pattern.compile("(?s)cat > history.csv <<'CSV'\\n(.*?)CSV\\n");
  private static final Pattern WORD = Pattern.compile("'([^']*)'|(\\S+)");

  @RegisterExtension final TestServer server = new TestServer();

  /** The test reads curl's arguments itself, so that it needs nothing but Java. */
  @ParameterizedTest
  @CsvSource({"README.md,3", "docs/recipes.md,56"})
  void theCommandsGiveTheRepliesShown(String page, int count) throws IOException {
    List<MatchResult> commands = commands(page);
    Matcher history = CSV_FILE.matcher(Files.readString(Path.of("..", page)));
    if (history.find()) {
      Files.writeString(server.file("history.csv"), history.group(1));
    }

    commands.forEach(this::run);
    assertThat(commands).hasSize(count);
  }

  @ParameterizedTest
  @CsvSource({"0,false", "0,true", "1,false", "1,true", "2,false", "2,true"})
  void thePaymentBetweenTwoLedgersSurvivesACrashAtEachStep(int crashing, boolean reachedTheDisk)
      throws IOException {
    List<MatchResult> recipe =
        commands("docs/recipes.md").stream()
            .filter(command -> command.group().matches("(?s).*(\"|ledger=)(east|west).*"))
            .toList();
    List<MatchResult> steps = recipe.subList(recipe.size() - 3, recipe.size());
    recipe.subList(0, recipe.size() - 3 + crashing).forEach(this::run);
    server.commit =
        (store, group) -> {
          if (reachedTheDisk) {
            store.commit(group);
          }
          throw new StorageException("the server has crashed");
        };
    assertThat(curl(steps.get(crashing))).startsWith("503");
    server.commit = Store::commit;
    server.restart();

    steps.forEach(this::run);
    assertThat(server.http("GET", "/v1/accounts/ada/balance?ledger=east", ""))
        .contains("\"balance\":\"60.00\",\"held\":\"0.00\"");
    assertThat(server.http("GET", "/v1/accounts/bo/balance?ledger=west", ""))
        .contains("\"balance\":\"40.00\"");
  }

  private static List<MatchResult> commands(String page) throws IOException {
    return COMMAND.matcher(Files.readString(Path.of("..", page))).results().toList();
  }

  private void run(MatchResult command) {
    if (command.group(3) != null) {
      String words = command.group(3).replace("history.csv", server.file("history.csv").toString());
      Cli done = server.cli((Object[]) words.split(" ", -1));
      assertThat(done.status()).as(done.err()).isZero();
      command.group(4).lines().forEach(line -> assertThat(done.out()).contains(line.substring(2)));
      return;
    }
    String reply = curl(command);
    if (command.group(2) == null) {
      assertThat(reply).startsWith("200");
    } else {
      assertThat(shows(new JsonObject(reply.substring(4)), new JsonObject(command.group(2))))
          .as("%s gave %s", command.group(), reply)
          .isTrue();
    }
  }

  private String curl(MatchResult command) {
    Iterator<String> words =
        WORD.matcher(command.group(1))
            .results()
            .map(word -> word.group(word.group(1) == null ? 2 : 1))
            .iterator();
    Map<String, String> flags = new HashMap<>();
    String path = null;
    while (words.hasNext()) {
      String word = words.next();
      if (word.startsWith("-")) {
        assertThat(word).isIn("-X", "-d", "-H");
        flags.put(word, words.next());
      } else {
        path = word.replace("localhost:4000", "");
      }
    }
    String[] header = flags.containsKey("-H") ? flags.get("-H").split(": ", 2) : new String[0];
    return server.http(
        flags.getOrDefault("-X", flags.containsKey("-d") ? "POST" : "GET"),
        path,
        flags.getOrDefault("-d", ""),
        header);
  }

  private static boolean shows(Object reply, Object part) {
    if (reply instanceof JsonObject whole && part instanceof JsonObject fields) {
      return fields.fieldNames().stream()
          .allMatch(name -> shows(whole.getValue(name), fields.getValue(name)));
    }
    if (reply instanceof JsonArray whole && part instanceof JsonArray elements) {
      return whole.size() == elements.size()
          && IntStream.range(0, whole.size())
              .allMatch(i -> shows(whole.getValue(i), elements.getValue(i)));
    }
    return part.equals(reply);
  }

  @Test
  void theWorkedExampleIsWhatTheCodeMakes() throws IOException {
    String page = Files.readString(Path.of("../docs/formats.md"));
    Map<String, ByteString> shown =
        Pattern.compile("(?m)^([\\w ]+): +([0-9a-f]+\\n(?: +[0-9a-f]+\\n)*)")
            .matcher(page)
            .results()
            .collect(
                Collectors.toMap(
                    row -> row.group(1),
                    row -> ByteString.fromHex(row.group(2).replaceAll("\\s", ""))));
    List<BatchItem> items =
        Pattern.compile("(?m)^\\d\\. `(\\{.*})`")
            .matcher(page)
            .results()
            .map(row -> Items.json(row.group(1)))
            .toList();
    SigningKey owner = SigningKey.fromSeed(ByteString.fromHex("01".repeat(32)));
    SigningKey serverKey = SigningKey.fromSeed(ByteString.fromHex("02".repeat(32)));
    String ledgerId = MemoryLedger.HEADER.getLedgerId();
    MemoryLedger ledger = new MemoryLedger();
    Stream.of(
            items.get(0),
            Items.with(items.get(1), "owner_key", owner.publicKey()),
            Items.signed(items.get(2), ledgerId, "bob", owner))
        .forEach(ledger::run);
    List<Transaction> journal = ledger.journal;
    TreeHead tree;
    try (Store store = MemoryLedger.scratch(server.file("example"))) {
      ledger.copyTo(store);
      try (View view = store.view()) {
        tree = ProofQueries.treeHead(view);
      }
    }

    Map<String, ByteString> made = new HashMap<>();
    made.put("header hash", Canonical.headerHash(MemoryLedger.HEADER));
    journal.forEach(
        transaction ->
            made.put(transaction.getSequence() + " digest", Canonical.digest(transaction)));
    List.of("alice", "bob").forEach(id -> made.put(id + " salt", ledger.heads.get(id).salt()));
    made.put(
        "alice genesis",
        Canonical.genesis(made.get("header hash"), "alice", "USD", 2, made.get("alice salt"))
            .getHash());
    made.put("alice 1 hash", journal.get(0).getBlocks(0).getHash());
    made.put("bob owner key", owner.publicKey());
    made.put("3 request bytes", Canonical.request(ledgerId, journal.get(2)));
    made.put("3 signature", journal.get(2).getSignatures(0).getSignature());
    made.put("3 leaf", Canonical.leaf(made.get("3 digest"), journal.get(2).getBlocksList()));
    made.put("root hash", tree.rootHash());
    Map.of("header bytes", "header hash", "1 bytes", "1 digest", "alice 1 bytes", "alice 1 hash")
        .forEach(
            (bytes, hash) ->
                assertThat(Sha256.of(shown.remove(bytes))).as(bytes).isEqualTo(made.get(hash)));
    assertThat(shown).isEqualTo(made);
    assertThat(page).contains(tree.sign(serverKey).getNote(), VerifierKey.of(serverKey).toString());
  }
}
