package io.financechain.client;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.financechain.client.StatementLines.Place;
import io.financechain.format.VerificationException;
import io.financechain.v1.Checkpoint;
import io.financechain.v1.StatementLine;
import io.financechain.v1.StatementPeriod;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Fetches the blocks of statements with their proofs, and checks none. Its methods block. */
final class StatementProofs {
  private static final int PROOFS_AT_ONCE = 100;

  private final LedgerClient client;
  private final String accountId;
  private final Checkpoint checkpoint;

  StatementProofs(LedgerClient client, String accountId, Checkpoint checkpoint) {
    if (checkpoint.getRootHash().isEmpty()) {
      throw new IllegalArgumentException(
          "the checkpoint needs its size and root_hash, and not only its note");
    }
    this.client = client;
    this.accountId = accountId;
    this.checkpoint = checkpoint;
  }

  Stream<ProvenBlock> blocks(Range range) {
    Iterator<Block> blocks =
        client.blocks(accountId, range.oldestFirst()).takeWhile(this::isCovered).iterator();
    Queue<CompletableFuture<ProvenBlock>> ahead = new ArrayDeque<>();
    return Blocking.stream(
        () -> {
          while (ahead.size() < PROOFS_AT_ONCE && blocks.hasNext()) {
            ahead.add(prove(blocks.next()));
          }
          return ahead.isEmpty() ? null : Blocking.await(ahead.remove());
        });
  }

  Stream<StatementLine> lines(Range range) {
    return lines(List.of(firstLine().build()), range, List.of());
  }

  Stream<StatementLine> completeLines(Range range) throws VerificationException {
    Instant start = range.start();
    Instant end = range.end() != null ? range.end() : endOfLatestSeal(start);
    StatementPeriod.Builder period = StatementPeriod.newBuilder().setEndTime(Values.timestamp(end));
    if (start != null) {
      period.setStartTime(Values.timestamp(start));
    }
    List<StatementLine> head = new ArrayList<>(List.of(firstLine().setPeriod(period).build()));
    Block before = start == null ? null : lastBefore(start);
    if (before != null) {
      head.add(line(Place.BEFORE, before, true));
    }
    return lines(head, range.before(end), List.of(endingLine(end)));
  }

  private Stream<StatementLine> lines(
      List<StatementLine> head, Range range, List<StatementLine> ending) {
    Queue<StatementLine> ready = new ArrayDeque<>(head);
    Iterator<ProvenBlock> blocks = blocks(range).iterator();
    return Blocking.stream(
        new Supplier<@Nullable StatementLine>() {
          private long count;
          private boolean isCounted;

          @Override
          public @Nullable StatementLine get() {
            if (ready.isEmpty() && blocks.hasNext()) {
              boolean isFirst = count++ == 0 && head.size() == 1;
              return StatementLines.of(Place.WITHIN, blocks.next(), checkpoint.getSize(), isFirst);
            }
            if (ready.isEmpty() && !isCounted) {
              isCounted = true;
              ready.addAll(ending);
              ready.add(StatementLines.last(count));
            }
            return ready.poll();
          }
        });
  }

  private StatementLine.Builder firstLine() {
    return StatementLine.newBuilder()
        .setHeader(client.ledger().getHeader())
        .setCheckpoint(checkpoint);
  }

  private StatementLine endingLine(Instant end) throws VerificationException {
    Optional<Block> after =
        client
            .blocks(accountId, Range.all().from(end))
            .filter(block -> block.height() > 0)
            .findFirst();
    if (after.isPresent() && isCovered(after.get())) {
      // It is the file's first only at height 1, where it has no sequence before it anyway.
      return line(Place.AFTER, after.get(), false);
    }
    Seal seal = latestSeal();
    if (seal == null || seal.asOfTime().isBefore(end)) {
      throw notEnded("the account has no later transaction, and " + describe(seal));
    }
    return StatementLines.of(
        client.proveBalance(accountId, seal.sequence(), checkpoint.getSize()),
        checkpoint.getSize());
  }

  private Instant endOfLatestSeal(@Nullable Instant start) throws VerificationException {
    Seal seal = latestSeal();
    if (seal == null || (start != null && seal.asOfTime().isBefore(start))) {
      throw notEnded("it was given no end, and " + describe(seal));
    }
    return seal.asOfTime();
  }

  private @Nullable Seal latestSeal() {
    return client
        .seals()
        .filter(seal -> seal.sequence() <= checkpoint.getSize())
        .findFirst()
        .orElse(null);
  }

  private @Nullable Block lastBefore(Instant start) {
    return client
        .blocks(accountId, Range.all().before(start).newestFirst())
        .filter(block -> block.height() > 0 && isCovered(block))
        .findFirst()
        .orElse(null);
  }

  private static String describe(@Nullable Seal latest) {
    return latest == null
        ? "the checkpoint has no seal"
        : "the latest seal is as of " + latest.asOfTime();
  }

  private static VerificationException notEnded(String cause) {
    return new VerificationException("nothing yet shows that the period has ended: " + cause);
  }

  private boolean isCovered(Block block) {
    return block.proto().getSequence() <= checkpoint.getSize();
  }

  private StatementLine line(Place place, Block block, boolean isFirst) {
    return StatementLines.of(place, Blocking.await(prove(block)), checkpoint.getSize(), isFirst);
  }

  private CompletableFuture<ProvenBlock> prove(Block block) {
    return block.height() == 0
        ? completedFuture(new ProvenBlock(block.proto(), null))
        : client
            .proveInclusionAsync(block.proto().getSequence(), checkpoint.getSize())
            .thenApply(proof -> new ProvenBlock(block.proto(), proof));
  }
}
