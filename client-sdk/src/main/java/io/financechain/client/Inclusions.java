package io.financechain.client;

import com.google.protobuf.ByteString;
import io.financechain.format.Canonical;
import io.financechain.format.Ed25519Keys;
import io.financechain.format.Effect;
import io.financechain.format.TreeHead;
import io.financechain.format.VerificationException;
import io.financechain.v1.BalanceProof;
import io.financechain.v1.Block;
import io.financechain.v1.InclusionProof;
import io.financechain.v1.SealTerms;
import io.financechain.v1.SealTotal;
import io.financechain.v1.Signature;
import io.financechain.v1.Transaction;
import java.math.BigDecimal;
import java.util.List;

/** Checks that transactions, and the blocks that their seals count, are in a checkpoint. */
final class Inclusions {
  private Inclusions() {}

  static void requireTransaction(Transaction transaction, InclusionProof proof, TreeHead tree)
      throws VerificationException {
    String name = "transaction " + transaction.getSequence();
    try {
      // The leaf is recomputed. The one in the proof would only show that something is in the tree.
      ByteString leaf = Canonical.leaf(Canonical.digest(transaction), transaction.getBlocksList());
      if (!MerkleProofs.includes(
          tree.size(),
          tree.rootHash(),
          transaction.getSequence() - 1,
          leaf,
          proof.getHashesList())) {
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
      if (transaction.hasSealTotals()
          && !Canonical.totalsHash(transaction.getSealTotals())
              .equals(transaction.getSeal().getTotalsHash())) {
        throw new VerificationException(name + " has totals that it does not seal");
      }
    } catch (IllegalArgumentException e) {
      throw new VerificationException(name + " is malformed: " + e.getMessage());
    }
  }

  /** The block's hash must have been checked against its contents. */
  static void requireSealed(Block block, BalanceProof proof, TreeHead tree)
      throws VerificationException {
    Transaction seal = proof.getSeal();
    if (seal.getType() != Transaction.Type.SEAL || !seal.hasSeal()) {
      throw new VerificationException("transaction " + seal.getSequence() + " is not a seal");
    }
    requireTransaction(seal, proof.getSealProof(), tree);
    SealTerms terms = seal.getSeal();
    if (block.getHeight() == 0
        || block.getSequence() > terms.getAsOfSequence()
        || !MerkleProofs.includes(
            terms.getAccounts(),
            terms.getRootHash(),
            proof.getIndex(),
            block.getHash(),
            proof.getHashesList())) {
      throw new VerificationException(
          "block %s is not shown to be the account's latest in the seal of transaction %s"
              .formatted(block.getHeight(), seal.getSequence()));
    }
    if (seal.hasSealTotals() && !fitsTotals(block, seal.getSealTotals().getTotalsList())) {
      throw new VerificationException(
          "the totals of the seal of transaction "
              + seal.getSequence()
              + " leave out that balance");
    }
  }

  private static boolean fitsTotals(Block block, List<SealTotal> totals) {
    try {
      BigDecimal balance = Effect.amount(block.getBalance());
      return totals.stream()
          .anyMatch(
              total ->
                  total.getAsset().equals(block.getAsset())
                      && Effect.amount(total.getPositive()).compareTo(balance) >= 0
                      && Effect.amount(total.getNegative()).compareTo(balance) <= 0);
    } catch (NumberFormatException e) {
      return false;
    }
  }
}
