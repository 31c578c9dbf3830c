package io.financechain.compat;

import static io.financechain.v1.ErrorReason.ERROR_REASON_UNSPECIFIED;
import static io.financechain.v1.ErrorReason.INTERNAL_ERROR;
import static io.financechain.v1.ErrorReason.LEADER_LOST;
import static io.financechain.v1.ErrorReason.METHOD_NOT_ALLOWED;
import static io.financechain.v1.ErrorReason.NO_LEADER;
import static io.financechain.v1.ErrorReason.OVERLOADED;
import static io.financechain.v1.ErrorReason.REQUEST_TOO_LARGE;
import static io.financechain.v1.ErrorReason.ROUTE_NOT_FOUND;
import static io.financechain.v1.ErrorReason.SHUTTING_DOWN;
import static io.financechain.v1.ErrorReason.STORAGE_FAILED;
import static io.financechain.v1.ErrorReason.UNRECOGNIZED;
import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.v1.ErrorReason;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The same calls get the same answers from the release and from this checkout. */
class MixTest {
  /**
   * The first two are no reasons. The others need a fault or a race, whose moment cannot be set.
   */
  private static final Set<ErrorReason> OUT_OF_REACH =
      EnumSet.of(
          ERROR_REASON_UNSPECIFIED,
          UNRECOGNIZED,
          OVERLOADED,
          SHUTTING_DOWN,
          STORAGE_FAILED,
          INTERNAL_ERROR,
          NO_LEADER,
          LEADER_LOST);

  private static final Set<ErrorReason> HTTP_ONLY =
      EnumSet.of(REQUEST_TOO_LARGE, ROUTE_NOT_FOUND, METHOD_NOT_ALLOWED);

  /** These succeed only in a cluster of several nodes. */
  private static final Set<String> NEVER_SUCCEED = Set.of("AddNode", "RemoveNode");

  @TempDir static Path folder;
  private static Together<Transcript> transcripts;
  private static List<Difference> differences;

  @BeforeAll
  static void sendTheMix() throws Exception {
    transcripts = Together.run(MixTest::mix);
    differences = Comparison.masked().between(transcripts.released(), transcripts.current());
  }

  private static Transcript mix(Build build) throws Exception {
    Transcript transcript = new Transcript();
    Path own = folder.resolve(build.name());
    try {
      try (Server server = Server.withTokens(build, own.resolve("tokens"))) {
        Mix.fill(server, transcript, 2400);
        for (String ledger : Mix.LEDGERS) {
          Books.read(server, transcript, ledger);
        }
        Mix.editTokens(server, transcript);
      }
      Mix.withoutTokens(build, own.resolve("open"), transcript);
      Mix.onNode(build, own.resolve("node"), transcript);
    } finally {
      transcript.save("mix-" + build);
    }
    return transcript;
  }

  @Test
  void theAnswersAreTheSameButForTheCorrections() throws Exception {
    assertThat(Corrections.ofRelease().unexplained(differences))
        .as("seed %s; target/mix-*.txt has all calls", Mix.SEED)
        .isEmpty();
  }

  @Test
  void eachCorrectionStillOccurs() throws Exception {
    assertThat(Corrections.ofRelease().unused(differences)).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void eachCallIsBothAnsweredAndRefused(Transport transport) {
    assertThat(methods(transport, false)).containsAll(Protos.METHODS.keySet());
    assertThat(Stream.concat(methods(transport, true).stream(), NEVER_SUCCEED.stream()))
        .containsAll(Protos.METHODS.keySet());
  }

  @ParameterizedTest
  @EnumSource
  void eachReasonOccurs(Transport transport) {
    Set<ErrorReason> missing = EnumSet.allOf(ErrorReason.class);
    missing.removeAll(OUT_OF_REACH);
    if (transport == Transport.GRPC) {
      missing.removeAll(HTTP_ONLY);
    }
    steps(transport)
        .flatMap(step -> step.answer().reasons().stream())
        .forEach(reason -> missing.remove(ErrorReason.valueOf(reason)));
    assertThat(missing).isEmpty();
  }

  @Test
  void theReleaseVerifiesThisCheckoutsExportsAndStatements() throws Exception {
    Path own = folder.resolve("CURRENT/tokens");
    try (Server server = Server.withTokens(Build.CURRENT, own)) {
      String key = "--key=" + server.aboutLedger("default", "verifier_key");
      for (String ledger : List.of("default", "grpc")) {
        server.command(Build.CURRENT, ledger, "export", "--out", ledger + ".jsonl");
        assertThat(Files.readAllLines(own.resolve(ledger + ".jsonl")))
            .hasSize((int) server.latestSequence(ledger) + 2);
        Build.RELEASED.run(own, "verify", ledger + ".jsonl", key);
        server.command(
            Build.CURRENT, ledger, "statement", "vault", "--proof", ledger + "-vault.jsonl");
        assertThat(Build.RELEASED.run(own, "verify", ledger + "-vault.jsonl", key))
            .contains("vault");
      }
    }
  }

  private static List<String> methods(Transport transport, boolean succeeded) {
    return steps(transport)
        .filter(step -> step.answer().succeeded() == succeeded)
        .flatMap(step -> step.call() instanceof Call.Rpc rpc ? Stream.of(rpc.name()) : Stream.of())
        .distinct()
        .toList();
  }

  private static Stream<Transcript.Step> steps(Transport transport) {
    return transcripts.released().steps().stream()
        .filter(
            step ->
                transport
                    == (step.call() instanceof Call.Rpc rpc ? rpc.transport() : Transport.JSON));
  }
}
