package io.financechain.server.access;

import io.financechain.server.ledger.Change;
import io.financechain.v1.BlockSummary;
import io.financechain.v1.Transaction;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** What a caller sees of a transaction. */
public final class Sight {
  private Sight() {}

  /**
   * Returns whether the caller covers the whole ledger, or an account that the transaction names.
   */
  public static boolean sees(Caller caller, Transaction transaction) {
    if (!caller.isLimited()) {
      return true;
    }
    return Stream.concat(
            transaction.getLegsList().stream()
                .flatMap(leg -> Stream.of(leg.getOrigin(), leg.getDestination())),
            Stream.of(
                transaction.getHold().getOrigin(),
                transaction.getHold().getDestination(),
                transaction.getAccount().getAccountId()))
        .anyMatch(caller::covers);
  }

  /** As {@link #sees(Caller, Transaction)}, by what the transaction does. */
  public static boolean sees(Caller caller, Change change) {
    if (!caller.isLimited()) {
      return true;
    }
    List<String> accounts = new ArrayList<>();
    change.accounts(accounts::add);
    return accounts.stream().anyMatch(caller::covers);
  }

  /** Refuses a transaction that the caller does not see. */
  public static void require(Caller caller, Transaction transaction) {
    if (!sees(caller, transaction)) {
      throw Caller.denied("that transaction or hold names none of this token's accounts");
    }
  }

  /**
   * Leaves of each block of another's account only its id and its hash. A proof needs the hash, and
   * without the account's salt it tells nothing.
   */
  public static Transaction of(Caller caller, Transaction transaction) {
    if (!caller.isLimited()) {
      return transaction;
    }
    Transaction.Builder seen = transaction.toBuilder();
    for (int i = 0; i < transaction.getBlocksCount(); i++) {
      BlockSummary block = transaction.getBlocks(i);
      if (!caller.covers(block.getAccountId())) {
        seen.setBlocks(
            i,
            BlockSummary.newBuilder().setAccountId(block.getAccountId()).setHash(block.getHash()));
      }
    }
    return seen.build();
  }
}
