package io.financechain.client;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.financechain.format.Canonical;
import io.financechain.format.Proposals;
import io.financechain.format.TreeHead;
import io.financechain.format.VerificationException;
import io.financechain.v1.AccountHead;
import io.financechain.v1.Checkpoint;
import io.financechain.v1.ConsistencyProof;
import io.financechain.v1.InclusionProof;
import io.financechain.v1.Ledger;
import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Fetches what {@link Verifier} needs, and has it checked. Its methods block. */
final class Proving {
  private static final int PROOFS_AT_ONCE = 100;

  private final LedgerClient client;

  /** The one that was given, or else the first that the server names. */
  private final AtomicReference<@Nullable String> verifierKey;

  private final String expectedLedgerId;

  Proving(LedgerClient client, @Nullable String verifierKey, String expectedLedgerId) {
    this.expectedLedgerId = expectedLedgerId;
    this.client = client;
    this.verifierKey = new AtomicReference<>(verifierKey);
  }

  Checkpoint receipt(Receipt receipt) throws VerificationException {
    Ledger ledger = client.ledger();
    Checkpoint checkpoint = client.checkpoint();
    Verifier verifier = verifier(ledger);
    TreeHead tree = verifier.verifyCheckpoint(checkpoint);
    String name = "transaction " + receipt.sequence();
    require(
        tree.ledgerId().equals(receipt.ledgerId())
            && tree.ledgerId().equals(ledger.getHeader().getLedgerId()),
        "the receipt is of another ledger than the checkpoint");
    require(tree.size() >= receipt.sequence(), "the ledger was rolled back: it lacks " + name);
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
    Checkpoint checkpoint = client.checkpoint();
    List<ProvenBlock> lines = blocks(accountId, range, checkpoint).toList();
    verifier(ledger).verifyStatement(ledger.getHeader(), lines, checkpoint);
    require(
        lines.get(0).block().getAccountId().equals(Proposals.accountId(accountId)),
        "the statement is of another account");
    require(
        range.fits(lines.stream().map(ProvenBlock::block).toList()),
        "the statement is not of the range that was asked for");
    return new Statement(lines.stream().map(line -> new Block(line.block())).toList(), checkpoint);
  }

  Checkpoint extension(Checkpoint earlier) throws VerificationException {
    Verifier verifier = verifier(client.ledger());
    Checkpoint now = client.checkpoint();
    long from = verifier.verifyCheckpoint(earlier).size();
    long to = verifier.verifyCheckpoint(now).size();
    verifier.verifyExtension(
        earlier,
        now,
        from < to ? client.proveConsistency(from, to) : ConsistencyProof.getDefaultInstance());
    return now;
  }

  Stream<ProvenBlock> blocks(String accountId, Range range, Checkpoint checkpoint) {
    if (checkpoint.getRootHash().isEmpty()) {
      throw new IllegalArgumentException(
          "the checkpoint needs its size and root_hash, and not only its note");
    }
    Iterator<Block> blocks =
        client
            .blocks(accountId, range.oldestFirst())
            .takeWhile(block -> block.proto().getSequence() <= checkpoint.getSize())
            .iterator();
    Queue<CompletableFuture<ProvenBlock>> ahead = new ArrayDeque<>();
    return Blocking.stream(
        () -> {
          while (ahead.size() < PROOFS_AT_ONCE && blocks.hasNext()) {
            ahead.add(prove(blocks.next().proto(), checkpoint));
          }
          return ahead.isEmpty() ? null : Blocking.await(ahead.remove());
        });
  }

  private CompletableFuture<ProvenBlock> prove(
      io.financechain.v1.Block block, Checkpoint checkpoint) {
    return block.getHeight() == 0
        ? completedFuture(new ProvenBlock(block, null))
        : client
            .proveInclusionAsync(block.getSequence(), checkpoint.getSize())
            .thenApply(proof -> new ProvenBlock(block, proof));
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
        expectedLedgerId.isEmpty() || expectedLedgerId.equals(ledger.getHeader().getLedgerId()),
        "the server has another ledger than the expected one");
    verifierKey.compareAndSet(null, ledger.getVerifierKey());
    try {
      return new Verifier(requireNonNull(verifierKey.get()));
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
