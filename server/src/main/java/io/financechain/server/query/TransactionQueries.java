package io.financechain.server.query;

import static io.financechain.v1.ErrorReason.TRANSACTION_NOT_FOUND;
import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.financechain.server.access.Caller;
import io.financechain.server.access.Sight;
import io.financechain.server.ledger.Key;
import io.financechain.server.ledger.KeyUse;
import io.financechain.server.ledger.Names;
import io.financechain.server.ledger.Subject;
import io.financechain.server.ledger.Validation;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.View;
import io.financechain.v1.GetTransactionRequest;
import io.financechain.v1.Transaction;

/** Reads single transactions. */
public final class TransactionQueries {
  private TransactionQueries() {}

  public static Transaction get(View view, Caller caller, GetTransactionRequest request) {
    boolean byKey = !request.getIdempotencyKey().isEmpty();
    if (byKey == (request.getSequence() != 0)) {
      throw RefusalException.invalid(
          "give either a sequence, which is 1 or more, or an idempotency_key");
    }
    long sequence =
        byKey ? madeUnder(view, caller, request.getIdempotencyKey()) : request.getSequence();
    return withSequels(view, Sight.of(caller, require(view, caller, sequence)));
  }

  /** Returns the transaction that a request's `sequence` names, or refuses the request. */
  @CanIgnoreReturnValue
  static Transaction require(View view, Caller caller, long sequence) {
    Validation.sequence("sequence", sequence);
    Transaction transaction = view.journal().find(sequence);
    if (transaction == null) {
      throw new RefusalException(Refusal.noTransaction(sequence));
    }
    Sight.require(caller, transaction);
    return transaction;
  }

  /** Adds what later transactions have given back of one. */
  static Transaction withSequels(View view, Transaction transaction) {
    if (transaction.getLegsCount() == 0 || view.sequels().of(transaction.getSequence()) == 0) {
      return transaction;
    }
    Subject subject = requireNonNull(view.subject(transaction.getSequence()));
    Transaction.Builder shown = transaction.toBuilder();
    if (subject.ending() != null) {
      shown.setReversedBy(subject.ending().sequence());
    }
    for (int i = 0; subject.isRefunded() && i < subject.legs().size(); i++) {
      shown.addRefunded(subject.legs().get(i).asset().print(subject.refunded(i)));
    }
    return shown.build();
  }

  private static long madeUnder(View view, Caller caller, String key) {
    Names.checkLength("idempotency_key", key);
    KeyUse use = view.keys().get(new Key(caller.namespace(), key));
    if (use.sequence() != 0) {
      return use.sequence();
    }
    String message = "no transaction has the idempotency_key " + Refusal.quote(key);
    // The request may have been another's, and INSUFFICIENT_FUNDS tells of a balance.
    if (!use.refusals().isEmpty() && !caller.isLimited()) {
      message +=
          ": its request was refused with "
              + use.refusals().get(use.refusals().size() - 1).refusal().reason();
    }
    throw new RefusalException(TRANSACTION_NOT_FOUND, message);
  }
}
