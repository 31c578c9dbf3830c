package io.financechain.format;

import io.financechain.v1.LedgerSeal;
import io.financechain.v1.SealTerms;
import io.financechain.v1.Transaction;

/** Reads seals from their transactions. */
public final class Seals {
  private Seals() {}

  /** Returns a transaction of the type SEAL as ListSeals gives it. */
  public static LedgerSeal of(Transaction transaction) {
    SealTerms terms = transaction.getSeal();
    return LedgerSeal.newBuilder()
        .setSequence(transaction.getSequence())
        .setAsOfSequence(terms.getAsOfSequence())
        .setAsOfTime(terms.getAsOfTime())
        .setAccounts(terms.getAccounts())
        .setRootHash(terms.getRootHash())
        .addAllTotals(transaction.getSealTotals().getTotalsList())
        .build();
  }
}
