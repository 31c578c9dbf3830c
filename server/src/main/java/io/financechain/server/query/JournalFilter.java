package io.financechain.server.query;

import static io.financechain.v1.Transaction.Type.UNRECOGNIZED;

import io.financechain.format.Micros;
import io.financechain.format.Proposals;
import io.financechain.server.access.Caller;
import io.financechain.server.ledger.Amounts;
import io.financechain.server.ledger.Names;
import io.financechain.server.ledger.Pairs;
import io.financechain.server.ledger.Validation;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.JournalTable;
import io.financechain.v1.BlockSummary;
import io.financechain.v1.Leg;
import io.financechain.v1.ListTransactionsRequest;
import io.financechain.v1.Transaction;
import java.math.BigDecimal;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a ListTransactions asks for. This alone says whether a transaction matches: the indexes only
 * spare reading the others.
 *
 * @param accountId empty for any
 * @param relatedTo 0 for any
 */
record JournalFilter(
    String accountId,
    String accountPrefix,
    Transaction.Type type,
    Period period,
    boolean isEffective,
    @Nullable BigDecimal minAmount,
    @Nullable BigDecimal maxAmount,
    Pairs metadata,
    long relatedTo) {

  /** Reads a request, or refuses it. */
  static JournalFilter of(Caller caller, ListTransactionsRequest request) {
    if (request.hasAccountId() && !request.getAccountPrefix().isEmpty()) {
      throw RefusalException.invalid("give account_id or account_prefix, but not both");
    }
    if (request.getType() == UNRECOGNIZED) {
      throw RefusalException.invalid("type " + request.getTypeValue() + " is unknown");
    }
    if (request.hasRelatedTo()) {
      Validation.sequence("related_to", request.getRelatedTo());
    }
    JournalFilter filter =
        new JournalFilter(
            request.hasAccountId() ? AccountQueries.covered(caller, request.getAccountId()) : "",
            Proposals.accountId(request.getAccountPrefix()),
            request.getType(),
            Period.of(
                request.hasStartTime() ? request.getStartTime() : null,
                request.hasEndTime() ? request.getEndTime() : null),
            request.getEffective(),
            request.hasMinAmount() ? amount("min_amount", request.getMinAmount()) : null,
            request.hasMaxAmount() ? amount("max_amount", request.getMaxAmount()) : null,
            Pairs.of(request.getMetadataMap()).sorted(),
            request.getRelatedTo());
    Names.checkLength("account_prefix", filter.accountPrefix);
    Names.checkMetadata("metadata", filter.metadata);
    if (filter.minAmount != null && !filter.isWithin(filter.minAmount)) {
      throw RefusalException.invalid("max_amount is less than min_amount");
    }
    return filter;
  }

  boolean matches(Transaction transaction, JournalTable journal) {
    boolean byDate = isEffective && transaction.hasEffectiveAt();
    return period.holds(Micros.of(byDate ? transaction.getEffectiveAt() : transaction.getTime()))
        && (type == Transaction.Type.TYPE_UNSPECIFIED || type == transaction.getType())
        && hasAccount(transaction)
        && hasMetadata(transaction)
        && hasAmount(transaction)
        && (relatedTo == 0 || isRelated(transaction, journal));
  }

  private boolean hasAccount(Transaction transaction) {
    for (BlockSummary block : transaction.getBlocksList()) {
      String id = block.getAccountId();
      if (accountId.isEmpty() ? id.startsWith(accountPrefix) : id.equals(accountId)) {
        return true;
      }
    }
    return accountId.isEmpty() && accountPrefix.isEmpty();
  }

  private boolean hasMetadata(Transaction transaction) {
    for (int i = 0; i < metadata.size(); i++) {
      if (!metadata.value(i).equals(transaction.getMetadataMap().get(metadata.key(i)))) {
        return false;
      }
    }
    return true;
  }

  private boolean hasAmount(Transaction transaction) {
    return (minAmount == null && maxAmount == null)
        || Stream.concat(
                transaction.getLegsList().stream().map(Leg::getAmount),
                Stream.of(
                    transaction.getHold().getAmount(), transaction.getHoldAfter().getAmount()))
            .anyMatch(amount -> !amount.isEmpty() && isWithin(new BigDecimal(amount)));
  }

  private boolean isWithin(BigDecimal amount) {
    return (minAmount == null || amount.compareTo(minAmount) >= 0)
        && (maxAmount == null || amount.compareTo(maxAmount) <= 0);
  }

  private boolean isRelated(Transaction transaction, JournalTable journal) {
    long givenBack = Math.max(transaction.getReverses(), transaction.getRefund().getSequence());
    return transaction.getSequence() == relatedTo
        || transaction.getHold().getHoldId() == relatedTo
        || givenBack == relatedTo
        || (givenBack > relatedTo && journal.get(givenBack).getHold().getHoldId() == relatedTo);
  }

  private static BigDecimal amount(String field, String text) {
    Amounts.checkSyntax(field, text);
    return new BigDecimal(text);
  }
}
