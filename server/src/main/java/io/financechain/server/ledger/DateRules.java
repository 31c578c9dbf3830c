package io.financechain.server.ledger;

import io.financechain.server.ledger.Decision.Refused;
import org.jspecify.annotations.Nullable;

/** The rules for the date under which a write is booked. Funds are judged by the present alone. */
final class DateRules {
  private DateRules() {}

  static @Nullable Refused check(Write write, Books books, long nowMicros) {
    long date = write.effectiveMicros();
    if (date > nowMicros) {
      return Refusals.datedInTheFuture();
    }
    Subject original =
        write.request().givesBack() ? books.subject(write.request().subject()) : null;
    if (original != null && date < original.transaction().effectiveMicros()) {
      return Refusals.datedBefore(original.transaction());
    }
    return date < books.settings().closedBeforeMicros()
        ? Refusals.periodClosed(books.settings())
        : null;
  }
}
