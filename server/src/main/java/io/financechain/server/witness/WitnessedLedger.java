package io.financechain.server.witness;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.protobuf.ByteString;
import io.financechain.client.Verifier;
import io.financechain.format.TreeHead;
import io.financechain.format.VerificationException;
import io.financechain.format.VerifierKey;
import io.financechain.format.Witness;
import io.financechain.server.engine.Engine;
import io.financechain.server.engine.Futures;
import io.financechain.server.files.Disk;
import io.financechain.server.json.Json;
import io.financechain.server.json.Messages;
import io.financechain.server.query.ProofQueries;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.shares.Holder;
import io.financechain.v1.Checkpoint;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The cosigning of one ledger. But for its getters, only the thread of its {@link Witnessing} uses
 * it.
 */
final class WitnessedLedger {
  private static final Logger LOG = LoggerFactory.getLogger(WitnessedLedger.class);

  final String ledgerId;

  private final Witnessing.Parts parts;
  private final Path file;
  private final List<Link> links;
  private @Nullable Round round;
  private long nextRoundNanos = System.nanoTime();
  private boolean isReading;
  private volatile @Nullable Checkpoint latest;

  WitnessedLedger(String name, Engine engine, Witnessing.Parts parts) {
    this.ledgerId = engine.header().getLedgerId();
    this.parts = parts;
    this.file = parts.folder().resolve(name + ".json");
    this.links =
        parts.witnesses().stream().map(witness -> new Link(witness, name, parts.pause())).toList();
    LOG.info(
        "Witnesses need the key {} for the ledger {}",
        VerifierKey.of(parts.key()).forOrigin(ledgerId),
        name);
    recall(engine);
  }

  /** Returns the latest checkpoint that has met the policy, or null. */
  @Nullable Checkpoint latest() {
    return latest;
  }

  long cosignedSize(int witness) {
    return links.get(witness).cosignedSize();
  }

  /** Begins whatever is due, and waits for none of it. */
  void advance(Engine engine) {
    Round current = round;
    if (!isReading && (current == null || isOutdated(current, engine))) {
      isReading = true;
      then(
          engine.read(Holder.ANYONE, ProofQueries::treeHead),
          head -> begin(head, engine),
          () -> isReading = false);
    } else if (current != null && !isReading) {
      links.stream()
          .filter(link -> !current.has(link.witness) && link.tryAsk())
          .forEach(link -> ask(link, current, engine));
    }
  }

  private boolean isOutdated(Round current, Engine engine) {
    return engine.load().sequence() != current.checkpoint.getSize()
        && System.nanoTime() - nextRoundNanos >= 0
        && !current.waitsFor(
            links.stream()
                .filter(Link::isHopeful)
                .map(link -> link.witness.name())
                .collect(Collectors.toSet()));
  }

  private void begin(TreeHead head, Engine engine) {
    Round next = new Round(head.signForWitnesses(parts.key()), parts.policy());
    isReading = false;
    round = next;
    nextRoundNanos = System.nanoTime() + parts.pause().toNanos();
    publishIfMet(next);
    advance(engine);
  }

  private void ask(Link link, Round asked, Engine engine) {
    long size = asked.checkpoint.getSize();
    // A witness that is ahead is asked all the same, in case it has been given a new start.
    long from = link.size() > size ? 0 : link.size();
    CompletableFuture<List<ByteString>> proof =
        from == 0 || from == size
            ? completedFuture(List.of())
            : engine.read(Holder.ANYONE, view -> ProofQueries.consistencyPath(view, from, size));
    then(
        proof.thenComposeAsync(
            hashes -> parts.client().add(link.witness, from, hashes, asked.checkpoint.getNote()),
            parts.thread()),
        answer -> parts.meters().witnessAnswered(link.witness.name(), hear(link, asked, answer)),
        link::notAsked);
  }

  /** Returns the outcome, for the metrics. */
  private String hear(Link link, Round asked, WitnessClient.Answer answer) {
    long size = asked.checkpoint.getSize();
    if (answer instanceof WitnessClient.Cosigned cosigned) {
      link.cosigned(size);
      asked.add(link.witness, cosigned.line());
      publishIfMet(asked);
      return "cosigned";
    }
    if (answer instanceof WitnessClient.Failed failed) {
      link.failed(failed.problem());
      return failed.outcome();
    }
    long theirs = ((WitnessClient.Conflict) answer).size();
    if (theirs <= size) {
      link.conflict(theirs);
      return "conflict";
    }
    link.failed(
        "it has cosigned "
            + theirs
            + " transactions, which is more than this server has: the ledger was rolled back, or another server has it");
    return "refused";
  }

  private void publishIfMet(Round done) {
    Checkpoint cosigned = done.cosigned();
    if (done.isMet() && offer(cosigned)) {
      try {
        // It is only a cache, and is checked when it is read. So it is not synced.
        Disk.createFolders(parts.folder());
        Path draft =
            Files.writeString(
                file.resolveSibling(file.getFileName() + ".new"), Json.print(cosigned));
        Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
      } catch (IOException e) {
        LOG.debug("Cannot keep the witnessed checkpoint in {}", file, e);
      }
    }
  }

  @CanIgnoreReturnValue
  private boolean offer(Checkpoint cosigned) {
    Checkpoint before = latest;
    if (before != null && before.getSize() > cosigned.getSize()) {
      return false;
    }
    latest = cosigned;
    return true;
  }

  /**
   * Takes up the checkpoint of the last run, if it meets today's policy and is of this very
   * history.
   */
  private void recall(Engine engine) {
    try {
      Checkpoint kept = Messages.parse(Files.readString(file), Checkpoint.newBuilder()).build();
      TreeHead head = new Verifier(VerifierKey.of(parts.key()).toString()).verifyCheckpoint(kept);
      Round earlier = new Round(head.signForWitnesses(parts.key()), parts.policy());
      for (Witness witness : parts.policy().witnesses()) {
        witness.cosignatureOf(kept.getNote()).ifPresent(line -> earlier.add(witness, line));
      }
      then(
          engine.read(
              Holder.ANYONE,
              view -> ProofQueries.treeHead(view, Math.min(head.size(), view.sequence()))),
          own -> {
            if (own.equals(head) && earlier.isMet()) {
              offer(earlier.cosigned());
            }
          },
          () -> {});
    } catch (IOException | RefusalException | VerificationException e) {
      LOG.debug("{} has no witnessed checkpoint", file, e);
    }
  }

  /** A read fails when its engine is busy or has stopped, and the next look tries again. */
  private <T> void then(CompletableFuture<T> work, Consumer<T> next, Runnable otherwise) {
    Futures.then(
        work,
        (result, failure) ->
            parts.thread().execute(failure == null ? () -> next.accept(result) : otherwise));
  }
}
