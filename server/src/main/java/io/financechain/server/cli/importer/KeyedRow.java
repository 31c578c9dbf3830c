package io.financechain.server.cli.importer;

import io.financechain.v1.Leg;
import io.financechain.v1.Transaction;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A row, what it posts, and the key under which it does. */
record KeyedRow(Row row, Payment payment, String key) {
  boolean hasOwnKey() {
    return !payment.key().isEmpty();
  }

  /**
   * Returns each request that this row may have been sent as. The ledger takes them for different
   * ones: with the record of unposted cells or not, without an asset that the keys leave out, and
   * without its date.
   */
  List<Payment> requests(String record) {
    return Stream.of(payment, row.assetIsKeyed() ? payment : payment.withoutAsset())
        .flatMap(each -> Stream.of(each, hasOwnKey() ? each : each.with(record)))
        .flatMap(each -> Stream.of(each, each.on(null)))
        .distinct()
        .toList();
  }

  /** Returns whether the transaction under its key is this row, sent in any of those ways. */
  boolean isPaidBy(Transaction transaction) {
    if (transaction.getLegsCount() != 1) {
      return false;
    }
    Leg leg = transaction.getLegs(0);
    Map<String, String> metadata = new HashMap<>(transaction.getMetadataMap());
    if (!payment.metadata().containsKey(UnpostedCells.NAME)) {
      metadata.remove(UnpostedCells.NAME);
    }
    boolean assetFits =
        payment.asset().isEmpty()
            || payment.asset().equals(leg.getAsset())
            || (!row.assetIsKeyed() && transaction.getGivenFieldsCount() == 0);
    // Under a key of the user's, two dates make two payments. Ours come from the dates as written.
    boolean dateFits =
        !hasOwnKey()
            || payment.date() == null
            || !transaction.hasEffectiveAt()
            || payment.hasDateOf(transaction);
    return assetFits
        && dateFits
        && leg.getOrigin().equals(payment.origin())
        && leg.getDestination().equals(payment.destination())
        && new BigDecimal(leg.getAmount()).compareTo(payment.amount()) == 0
        && metadata.equals(payment.metadata());
  }
}
