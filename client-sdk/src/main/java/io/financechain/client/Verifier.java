package io.financechain.client;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.protobuf.ByteString;
import io.financechain.format.Canonical;
import io.financechain.format.Ed25519Keys;
import io.financechain.format.TreeHead;
import io.financechain.format.VerificationException;
import io.financechain.format.VerifierKey;
import io.financechain.v1.Block;
import io.financechain.v1.Checkpoint;
import io.financechain.v1.ConsistencyProof;
import io.financechain.v1.Header;
import io.financechain.v1.InclusionProof;
import io.financechain.v1.Signature;
import io.financechain.v1.Transaction;

/**
 * Checks what a server says against its signed checkpoints. It needs no server, keeps no state, and
 * may be shared by threads. docs/proofs.md says what each check does and does not show.
 */
public final class Verifier {
  private final VerifierKey key;

  /**
   * Makes a verifier for one server.
   *
   * @param verifierKey as GetLedger gives it; get it once and keep it, not with each proof
   * @throws IllegalArgumentException if that is no verifier key
   */
  public Verifier(String verifierKey) {
    this.key = VerifierKey.parse(verifierKey);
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
    return tree;
  }

  /**
   * Checks that a transaction is in a checkpoint, at its sequence, and that the signatures in it
   * are true. The balances in its `blocks` are not covered: a statement proves those.
   */
  public void verifyTransaction(
      Transaction transaction, InclusionProof proof, Checkpoint checkpoint)
      throws VerificationException {
    requireIncluded(transaction, proof, verifyCheckpoint(checkpoint));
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
   * balance follows from the one before, and that each transaction is in the checkpoint. They may
   * start at any height, and are read only once.
   *
   * @param header as GetLedger gives it
   */
  public void verifyStatement(Header header, Iterable<ProvenBlock> blocks, Checkpoint checkpoint)
      throws VerificationException {
    TreeHead tree = verifyCheckpoint(checkpoint);
    if (!header.getLedgerId().equals(tree.ledgerId())) {
      throw new VerificationException("the header and the checkpoint are of different ledgers");
    }
    Block previous = null;
    for (ProvenBlock line : blocks) {
      Block block = line.block();
      BlockChecks.check(header, previous, block);
      if (block.getHeight() != 0) {
        if (line.proof() == null) {
          throw new VerificationException("block " + block.getHeight() + " has no inclusion proof");
        }
        requireIncluded(block.getTransaction(), line.proof(), tree);
      }
      previous = block;
    }
    if (previous == null || previous.getHeight() == 0) {
      throw new VerificationException(
          "the statement has no transaction, so the checkpoint says nothing of it");
    }
  }

  private static void requireIncluded(Transaction transaction, InclusionProof proof, TreeHead tree)
      throws VerificationException {
    String name = "transaction " + transaction.getSequence();
    try {
      // The leaf is recomputed. The one in the proof would only show that something is in the tree.
      ByteString leaf = Canonical.leaf(Canonical.digest(transaction), transaction.getBlocksList());
      if (!MerkleProofs.includes(
          tree, transaction.getSequence() - 1, leaf, proof.getHashesList())) {
        throw new VerificationException(
            name + " is not shown to be in the checkpoint of size " + tree.size());
      }
      for (Signature signature : transaction.getSignaturesList()) {
        if (!Ed25519Keys.verifies(
            signature.getPublicKey(),
            Canonical.request(tree.ledgerId(), transaction),
            signature.getSignature())) {
          throw new VerificationException(name + " has a false signature");
        }
      }
    } catch (IllegalArgumentException e) {
      throw new VerificationException(name + " is malformed: " + e.getMessage());
    }
  }
}
