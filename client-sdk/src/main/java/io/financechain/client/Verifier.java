package io.financechain.client;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.financechain.format.Covered;
import io.financechain.format.TreeHead;
import io.financechain.format.VerificationException;
import io.financechain.format.VerifierKey;
import io.financechain.format.WitnessPolicy;
import io.financechain.v1.BalanceProof;
import io.financechain.v1.Block;
import io.financechain.v1.Checkpoint;
import io.financechain.v1.ConsistencyProof;
import io.financechain.v1.Header;
import io.financechain.v1.InclusionProof;
import io.financechain.v1.StatementLine;
import io.financechain.v1.Transaction;
import org.jspecify.annotations.Nullable;

/**
 * Checks what a server says against its signed checkpoints. It needs no server, keeps no state, and
 * may be shared by threads. docs/proofs.md says what each check does and does not show.
 */
public final class Verifier {
  private final VerifierKey key;
  private final @Nullable WitnessPolicy witnesses;

  /**
   * Makes a verifier for one server.
   *
   * @param verifierKey as GetLedger gives it; get it once and keep it, not with each proof
   * @throws IllegalArgumentException if that is no verifier key
   */
  public Verifier(String verifierKey) {
    this(verifierKey, null);
  }

  /**
   * Makes one that also requires a policy's quorum of witnesses on every checkpoint, if it is given
   * one.
   */
  public Verifier(String verifierKey, @Nullable WitnessPolicy witnesses) {
    this.key = VerifierKey.parse(verifierKey);
    this.witnesses = witnesses;
  }

  /** Returns the verifier key that it checks against. */
  public String key() {
    return key.toString();
  }

  /** Checks a checkpoint's signature, and returns what it says. Look at its ledger id. */
  @CanIgnoreReturnValue
  public TreeHead verifyCheckpoint(Checkpoint checkpoint) throws VerificationException {
    TreeHead tree = TreeHead.open(checkpoint.getNote(), key);
    boolean noteOnly = checkpoint.getSize() == 0 && checkpoint.getRootHash().isEmpty();
    if (!noteOnly
        && (checkpoint.getSize() != tree.size()
            || !checkpoint.getRootHash().equals(tree.rootHash()))) {
      throw new VerificationException(
          "the checkpoint's size or root_hash differs from its signed note");
    }
    if (witnesses != null) {
      witnesses.verify(checkpoint.getNote());
    }
    return tree;
  }

  /**
   * Checks that a transaction is in a checkpoint, at its sequence, and that the signatures in it
   * are true. The balances in its `blocks` are not covered: a statement proves those.
   */
  public void verifyTransaction(
      Transaction transaction, InclusionProof proof, Checkpoint checkpoint)
      throws VerificationException {
    Inclusions.requireTransaction(transaction, proof, verifyCheckpoint(checkpoint));
  }

  /** Checks that the later checkpoint has all the transactions of the earlier, unchanged. */
  public void verifyExtension(Checkpoint earlier, Checkpoint later, ConsistencyProof proof)
      throws VerificationException {
    TreeHead older = verifyCheckpoint(earlier);
    TreeHead newer = verifyCheckpoint(later);
    if (!older.ledgerId().equals(newer.ledgerId())) {
      throw new VerificationException("the checkpoints are of different ledgers");
    }
    if (!MerkleProofs.isPrefix(older, newer, proof.getHashesList())) {
      throw new VerificationException(
          "the checkpoint of size "
              + newer.size()
              + " is not shown to extend that of size "
              + older.size());
    }
  }

  /**
   * Checks consecutive blocks of one account, oldest first: their hashes and links, that each
   * balance follows from the one before, that each transaction is in the checkpoint, and the
   * owner's signatures once they show the key. They may start at any height, and are read only
   * once.
   *
   * @param header as GetLedger gives it
   */
  public void verifyStatement(Header header, Iterable<ProvenBlock> blocks, Checkpoint checkpoint)
      throws VerificationException {
    summarize(header, blocks, checkpoint);
  }

  @CanIgnoreReturnValue
  StatementSummary summarize(Header header, Iterable<ProvenBlock> blocks, Checkpoint checkpoint)
      throws VerificationException {
    TreeHead tree = verifyCheckpoint(checkpoint);
    ChainCheck chain = new ChainCheck(header, tree);
    for (ProvenBlock line : blocks) {
      chain.add(line);
    }
    Block last = chain.requireLast();
    return new StatementSummary(tree, null, chain, chain.firstHeight(), last);
  }

  /** Checks the first line of a statement's proof file, and returns the check of the others. */
  public StatementCheck beginStatement(StatementLine first) throws VerificationException {
    TreeHead tree = verifyCheckpoint(first.getCheckpoint());
    if (!first.getCheckpoint().getVerifierKey().equals(key.toString())
        || first.getAllFields().size() != (first.hasPeriod() ? 3 : 2)) {
      throw new VerificationException(
          "the first line is not just the header and that key's checkpoint");
    }
    return new StatementCheck(first, tree);
  }

  /**
   * Checks that a block was its account's latest as of a seal, and that the seal is in the proof's
   * checkpoint. Look at the block's account, and at the seal's time.
   */
  @CanIgnoreReturnValue
  public SealedBalance verifyBalance(BalanceProof proof) throws VerificationException {
    TreeHead tree = verifyCheckpoint(proof.getCheckpoint());
    BlockChecks.checkHeader(proof.getHeader(), tree);
    BlockChecks.check(proof.getHeader(), null, proof.getBlock());
    Inclusions.requireSealed(proof.getBlock(), proof, tree);
    Transaction.Builder seal = Covered.hashedOnly(proof.getSeal());
    if (proof.getSeal().hasSealTotals()) {
      seal.setSealTotals(proof.getSeal().getSealTotals());
    }
    Uncovered.requireNone(
        "the balance",
        proof,
        proof.toBuilder()
            .setBlock(Covered.sealedBlock(proof.getBlock()))
            .setSeal(seal)
            .setSealProof(Covered.proof(proof.getSealProof(), proof.getSeal(), tree.size()))
            .build());
    return new SealedBalance(proof);
  }
}
