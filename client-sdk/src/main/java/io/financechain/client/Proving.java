package io.financechain.client;

import static java.util.Objects.requireNonNull;

import io.financechain.format.Canonical;
import io.financechain.format.Proposals;
import io.financechain.format.TreeHead;
import io.financechain.format.VerificationException;
import io.financechain.format.WitnessPolicy;
import io.financechain.v1.AccountHead;
import io.financechain.v1.BalanceProof;
import io.financechain.v1.Checkpoint;
import io.financechain.v1.ConsistencyProof;
import io.financechain.v1.ErrorReason;
import io.financechain.v1.InclusionProof;
import io.financechain.v1.Ledger;
import io.financechain.v1.StatementLine;
import io.grpc.Deadline;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Fetches what {@link Verifier} needs, and has it checked. Its methods block. */
final class Proving {
  /** How long to wait for witnesses where an older checkpoint will do. */
  private static final Duration WITNESS_PATIENCE = Duration.ofSeconds(5);

  private static final Duration WITNESS_POLL = Duration.ofMillis(100);

  private final LedgerClient client;
  private final Session session;
  private final Reads reads;

  /** The one that was given, or else the first that the server names. */
  private final AtomicReference<@Nullable String> verifierKey;

  private final @Nullable WitnessPolicy witnesses;

  Proving(
      LedgerClient client,
      Session session,
      @Nullable String verifierKey,
      @Nullable WitnessPolicy witnesses) {
    this.client = client;
    this.session = session;
    this.reads = new Reads(session);
    this.verifierKey = new AtomicReference<>(verifierKey);
    this.witnesses = witnesses;
  }

  Checkpoint receipt(Receipt receipt) throws VerificationException {
    Ledger ledger = client.ledger();
    Checkpoint checkpoint =
        checkpoint(Math.min(receipt.sequence(), ledger.getSequence()), session.connection.timeout);
    Verifier verifier = verifier(ledger);
    TreeHead tree = verifier.verifyCheckpoint(checkpoint);
    String name = "transaction " + receipt.sequence();
    require(
        tree.ledgerId().equals(receipt.ledgerId())
            && tree.ledgerId().equals(ledger.getHeader().getLedgerId()),
        "the receipt is of another ledger than the checkpoint");
    require(
        tree.size() >= receipt.sequence(),
        witnesses == null || ledger.getSequence() < receipt.sequence()
            ? "the ledger was rolled back: it lacks " + name
            : "no quorum of witnesses has cosigned " + name + " yet");
    io.financechain.v1.Transaction transaction = client.transaction(receipt.sequence()).proto();
    InclusionProof proof = client.proveInclusion(receipt.sequence(), tree.size());
    verifier.verifyTransaction(transaction, proof, checkpoint);
    require(
        transaction.getSequence() == receipt.sequence()
            && transaction.getTime().equals(receipt.proto().getTime())
            && transaction.getIdempotencyKey().equals(receipt.idempotencyKey())
            && (receipt.request == null
                || receipt
                    .request
                    .apply(
                        ledger.toBuilder()
                            .setLedgerId(tree.ledgerId())
                            .setKeyNamespace(transaction.getKeyNamespace())
                            .build())
                    .equals(Canonical.request(tree.ledgerId(), transaction))),
        name + " is not the write that the receipt answered");
    for (AccountHead account : receipt.proto().getAccountsList()) {
      if (!account.getBalance().isEmpty()) {
        io.financechain.v1.Block block = blockOf(receipt, account);
        verifier.verifyStatement(
            ledger.getHeader(), List.of(new ProvenBlock(block, proof)), checkpoint);
        require(
            block.getSequence() == receipt.sequence()
                && block.getAccountId().equals(account.getAccountId())
                && block.getHash().equals(account.getHash())
                && block.getBalance().equals(account.getBalance()),
            "the receipt's balance or hash of an account is not that of " + name);
      }
    }
    return checkpoint;
  }

  Statement statement(String accountId, Range range) throws VerificationException {
    Ledger ledger = client.ledger();
    Checkpoint checkpoint = checkpoint(ledger.getSequence(), WITNESS_PATIENCE);
    List<ProvenBlock> lines =
        new StatementProofs(client, accountId, checkpoint).blocks(range).toList();
    StatementSummary summary = verifier(ledger).summarize(ledger.getHeader(), lines, checkpoint);
    require(
        lines.get(0).block().getAccountId().equals(Proposals.accountId(accountId)),
        "the statement is of another account");
    require(
        range.fits(lines.stream().map(ProvenBlock::block).toList()),
        "the statement is not of the range that was asked for");
    return new Statement(
        lines.stream().map(line -> new Block(line.block())).toList(), checkpoint, summary);
  }

  Checkpoint extension(Checkpoint earlier) throws VerificationException {
    Ledger ledger = client.ledger();
    Verifier verifier = verifier(ledger);
    Checkpoint now = checkpoint(ledger.getSequence(), WITNESS_PATIENCE);
    long from = verifier.verifyCheckpoint(earlier).size();
    long to = verifier.verifyCheckpoint(now).size();
    verifier.verifyExtension(
        earlier,
        now,
        from < to ? client.proveConsistency(from, to) : ConsistencyProof.getDefaultInstance());
    return now;
  }

  Statement completeStatement(String accountId, Range range) throws VerificationException {
    Ledger ledger = client.ledger();
    Checkpoint checkpoint = checkpoint(ledger.getSequence(), WITNESS_PATIENCE);
    List<StatementLine> lines =
        new StatementProofs(client, accountId, checkpoint).completeLines(range).toList();
    require(lines.get(0).getHeader().equals(ledger.getHeader()), "the ledger was reset meanwhile");
    StatementCheck check = verifier(ledger).beginStatement(lines.get(0));
    for (StatementLine line : lines.subList(1, lines.size())) {
      check.add(line);
    }
    StatementSummary summary = check.finish();
    require(
        summary.accountId().equals(Proposals.accountId(accountId)),
        "the statement is of another account");
    return new Statement(
        lines.stream()
            .filter(StatementLine::hasBlock)
            .map(line -> new Block(line.getBlock()))
            .toList(),
        checkpoint,
        summary);
  }

  SealedBalance balance(String accountId, long seal) throws VerificationException {
    Ledger ledger = client.ledger();
    Checkpoint checkpoint = checkpoint(ledger.getSequence(), WITNESS_PATIENCE);
    BalanceProof proof = client.proveBalance(accountId, seal, checkpoint.getSize());
    SealedBalance balance =
        verifier(ledger)
            .verifyBalance(
                proof.toBuilder().setHeader(ledger.getHeader()).setCheckpoint(checkpoint).build());
    require(
        balance.accountId().equals(Proposals.accountId(accountId))
            && (seal == 0 || seal == balance.seal().sequence()),
        "the proof is of another account or seal");
    return balance;
  }

  /** Returns the latest witnessed checkpoint, once that has a size or the patience has run out. */
  Checkpoint witnessed(long size, Duration patience) {
    Deadline deadline = Deadline.after(patience.toNanos(), TimeUnit.NANOSECONDS);
    while (true) {
      try {
        Checkpoint latest = Blocking.await(reads.witnessedCheckpoint());
        if (latest.getSize() >= size || deadline.isExpired()) {
          return latest;
        }
      } catch (RefusedException e) {
        if (e.reason() != ErrorReason.NOT_WITNESSED || deadline.isExpired()) {
          throw e;
        }
      }
      Blocking.sleep(WITNESS_POLL);
    }
  }

  private Checkpoint checkpoint(long size, Duration patience) throws VerificationException {
    try {
      return witnesses == null ? client.checkpoint() : witnessed(size, patience);
    } catch (RefusedException e) {
      require(e.reason() != ErrorReason.NOT_WITNESSED, String.valueOf(e.getMessage()));
      throw e;
    }
  }

  private io.financechain.v1.Block blockOf(Receipt receipt, AccountHead account)
      throws VerificationException {
    return client
        .blocks(
            account.getAccountId(),
            Range.all().from(receipt.time()).before(receipt.time().plusNanos(1000)))
        .filter(block -> block.height() == account.getHeight())
        .findFirst()
        .orElseThrow(
            () -> new VerificationException("the ledger lacks a block that the receipt names"))
        .proto();
  }

  private Verifier verifier(Ledger ledger) throws VerificationException {
    require(
        session.expectedLedgerId.isEmpty()
            || session.expectedLedgerId.equals(ledger.getHeader().getLedgerId()),
        "the server has another ledger than the expected one");
    verifierKey.compareAndSet(null, ledger.getVerifierKey());
    try {
      return new Verifier(requireNonNull(verifierKey.get()), witnesses);
    } catch (IllegalArgumentException e) {
      throw new VerificationException("the server's verifier key is malformed");
    }
  }

  private static void require(boolean holds, String otherwise) throws VerificationException {
    if (!holds) {
      throw new VerificationException(otherwise);
    }
  }
}
