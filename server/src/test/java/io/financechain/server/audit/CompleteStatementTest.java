package io.financechain.server.audit;

import static io.financechain.server.Items.deposit;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.base.Splitter;
import io.financechain.client.LedgerClient;
import io.financechain.client.Range;
import io.financechain.client.Statement;
import io.financechain.client.StatementSummary;
import io.financechain.client.Verifier;
import io.financechain.format.SigningKey;
import io.financechain.format.VerificationException;
import io.financechain.server.Cli;
import io.financechain.server.TestServer;
import io.financechain.server.json.Json;
import io.financechain.server.json.Messages;
import io.financechain.v1.RecoverOwnerKeyRequest;
import io.financechain.v1.SealRequest;
import io.financechain.v1.StatementLine;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Statements that show that nothing is missing. The account is paid on 2, 3, 4, 5 and 8 January,
 * and sealed on the 10th.
 */
class CompleteStatementTest {
  @RegisterExtension final TestServer server = new TestServer();

  private String key;

  @BeforeEach
  void write() {
    key = server.ledger().getVerifierKey();
    server.write(deposit("other", "1"));
    for (int days : List.of(1, 1, 1, 1, 3)) {
      server.clock.advance(Duration.ofDays(days));
      server.batch(List.of(deposit("a", "1"), deposit("other", "1")));
    }
    server.clock.advance(Duration.ofDays(2));
    server.stub().seal(SealRequest.getDefaultInstance());
    server.clock.advance(Duration.ofDays(2));
  }

  private Cli statement(String flags) {
    return server.cli(
        Stream.concat(
                Stream.of("statement", "a", "--proof", server.file("proof")),
                Splitter.on(' ').omitEmptyStrings().splitToStream(flags))
            .toArray());
  }

  private List<StatementLine> lines(String period) throws IOException {
    Cli made = statement("--complete " + period);
    assertThat(made.status()).as(made.err()).isZero();
    return Files.readAllLines(server.file("proof")).stream()
        .map(line -> Messages.parse(line, StatementLine.newBuilder()).build())
        .toList();
  }

  private Cli verify(Object... flags) {
    return Cli.run(
        Stream.concat(Stream.of("verify", server.file("proof"), "--key", key), Stream.of(flags))
            .toArray());
  }

  private StatementSummary check(List<StatementLine> lines)
      throws IOException, VerificationException {
    String text = lines.stream().map(Json::print).collect(Collectors.joining("\n"));
    return StatementFile.verify(
        new ByteArrayInputStream(text.getBytes(UTF_8)), new Verifier(key), count -> {});
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --from 2030-01-03 --to 2030-01-05 | blocks 2 to 4, closing balance 4.00
          --from 2030-01-01 --to 2030-01-03 | blocks 1 to 2, closing balance 2.00
          --to 2030-01-04                   | blocks 1 to 3, closing balance 3.00
          --from 2030-01-04 --to 2030-01-09 | blocks 3 to 5, closing balance 5.00
          --from 2030-01-04                 | blocks 3 to 5, closing balance 5.00
          ''                                | blocks 1 to 5, closing balance 5.00
          --from 2030-01-06 --to 2030-01-07 | no block, closing balance 4.00
          --from 2030-01-09 --to 2030-01-09 | no block, closing balance 5.00
          --to 2030-01-01                   | no block, closing balance 0.00
          """)
  void itPassesAndEveryCutFails(String period, String shown) throws IOException {
    List<StatementLine> lines = lines(period);
    assertThat(verify("--complete").out())
        .contains("the complete statement", shown, "No line is missing from");

    for (int from = 1; from < lines.size() - 1; from++) {
      for (int to = from + 1; to < lines.size(); to++) {
        List<StatementLine> cut = new ArrayList<>(lines.subList(0, lines.size() - 1));
        cut.subList(from, to).clear();
        mend(cut);
        assertThatThrownBy(() -> check(cut))
            .as("without lines %s to %s", from, to)
            .isInstanceOf(VerificationException.class);
      }
    }
  }

  /**
   * Does all that a forger can: counts the blocks again, and clears the link that a first line does
   * not have.
   */
  private static void mend(List<StatementLine> lines) {
    if (lines.size() > 1 && !lines.get(1).hasSeal()) {
      StatementLine.Builder first = lines.get(1).toBuilder();
      var block =
          first.hasBlock()
              ? first.getBlockBuilder()
              : first.hasBefore() ? first.getBeforeBuilder() : first.getAfterBuilder();
      if (block.hasTransaction()) {
        block.getTransactionBuilder().getBlocksBuilder(0).clearPreviousSequence();
      }
      lines.set(1, first.build());
    }
    lines.add(
        StatementLine.newBuilder()
            .setBlockCount(lines.stream().filter(StatementLine::hasBlock).count())
            .build());
  }

  @Test
  void aLineCannotBePassedOffAsTheOneBeforeOrAfter() throws IOException {
    List<StatementLine> lines = lines("--from 2030-01-03 --to 2030-01-05");
    StatementLine first = lines.get(2);
    StatementLine last = lines.get(4);
    List<StatementLine> late = new ArrayList<>(lines.subList(0, 6));
    late.subList(1, 3).clear();
    late.add(1, first.toBuilder().clearBlock().setBefore(first.getBlock()).build());
    mend(late);
    assertThatThrownBy(() -> check(late)).hasMessage("block 2 is not the one before the period");

    List<StatementLine> early = new ArrayList<>(lines.subList(0, 4));
    early.add(last.toBuilder().clearBlock().setAfter(last.getBlock()).build());
    mend(early);
    assertThatThrownBy(() -> check(early)).hasMessageContaining("block 4 is not after its period");
  }

  @Test
  void anOldSealDoesNotEndALaterPeriod() throws IOException {
    List<StatementLine> lines = new ArrayList<>(lines(""));
    server.write(deposit("a", "1"));
    StatementLine.Builder start = lines.get(0).toBuilder();
    start.getPeriodBuilder().setEndTime(server.clock.timestamp());
    lines.set(0, start.build());
    assertThatThrownBy(() -> check(lines))
        .hasMessageContaining("its seal is of a time before its period ends");
  }

  @Test
  void anyChangeToItsNewLinesIsCaught() throws IOException {
    for (String period : List.of("--from 2030-01-06 --to 2030-01-07", "--from 2030-01-09")) {
      List<StatementLine> lines = lines(period);
      for (int place : List.of(1, 2)) {
        Histories.mutations(lines.get(place))
            .forEach(
                (path, changed) -> {
                  List<StatementLine> forged = new ArrayList<>(lines);
                  forged.set(place, (StatementLine) changed);
                  assertThatThrownBy(() -> check(forged))
                      .as(path)
                      .isInstanceOf(VerificationException.class);
                });
      }
    }
  }

  @Test
  void aPlainStatementSaysWhatItDoesNotShow() {
    statement("--from 2030-01-03 --to 2030-01-05");
    assertThat(verify().out())
        .contains(
            "does not show that it is complete",
            "whether the account had an owner key",
            "default asset");
    assertThat(verify("--json").out()).contains("\"complete\":false");
    assertThat(verify("--complete")).extracting(Cli::status).isEqualTo(1);
  }

  @Test
  void aRecoveredKeyIsReported() {
    server
        .admin()
        .recoverOwnerKey(
            RecoverOwnerKeyRequest.newBuilder()
                .setAccountId("a")
                .setOwnerKey(SigningKey.generate().publicKey())
                .build());
    statement("--from 2030-01-08");
    assertThat(verify().out())
        .contains("Owner key recovery: transaction 13", "an owner key before block 7");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --complete --to 2030-01-10       | 1 | the account has no later transaction, and the latest seal is as of 2030-01-10T00:00:00
          --complete --from 2030-01-11     | 1 | it was given no end, and the latest seal is as of
          --complete --effective           | 2 | leave out --effective or --complete
          """)
  void itIsNotMadeUnlessItCanBeShown(String flags, int status, String cause) {
    Cli refused = statement(flags);
    assertThat(refused.status()).isEqualTo(status);
    assertThat(refused.err()).contains(cause);
    assertThat(refused.out()).isEmpty();
    assertThat(server.file("proof")).doesNotExist();
  }

  @Test
  void withNoEndWhatIsPrintedEndsWithTheSealToo() {
    server.write(deposit("a", "1"));
    assertThat(statement("--complete --format csv").out().lines()).hasSize(1 + 5);
    assertThat(verify("--complete").out()).contains("closing balance 5.00");
  }

  @Test
  void theSdkChecksOneInACallUnderALimitedToken() throws IOException, VerificationException {
    server.askForTokens(TestServer.caller("customer", "read", "a"));
    try (LedgerClient client = server.as("customer").clientBuilder().verifierKey(key).build()) {
      Statement statement =
          client.verifyCompleteStatement(
              "a", Range.all().from(Instant.parse("2030-01-05T00:00:00Z")));
      assertThat(statement.blocks()).extracting(block -> block.height()).containsExactly(4L, 5L);
      assertThat(statement.summary().closingBalance()).isEqualByComparingTo("5");
      assertThatThrownBy(
              () -> client.verifyCompleteStatement("a", Range.all().before(server.clock.instant())))
          .hasMessageStartingWith("nothing yet shows that the period has ended");
    }
  }
}
