package io.financechain.server.ledger;

import com.google.protobuf.ByteString;
import io.financechain.v1.Transaction;
import java.util.List;

/**
 * A transaction with its blocks, and what it did.
 *
 * @param before the accounts that it touched, in the order of its blocks; at genesis if it opened
 *     them
 * @param after the same accounts afterwards
 * @param leafHash its hash in the Merkle tree
 */
public record Applied(
    Transaction transaction, List<Head> before, List<Head> after, ByteString leafHash) {

  public long sequence() {
    return transaction.getSequence();
  }
}
