package io.financechain.server.ledger;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The books as the legs of one request so far would leave them. It is thrown away afterwards. */
final class Worksheet {
  private final Books books;
  private final List<Leg> legs = new ArrayList<>(1);

  Worksheet(Books books) {
    this.books = books;
  }

  /** Returns null for an account that does not exist, and for the empty id of the outside. */
  @Nullable Account find(String id) {
    if (id.isEmpty()) {
      return null;
    }
    Account account = books.account(id);
    for (int i = 0; i < legs.size(); i++) {
      Leg leg = legs.get(i);
      if (leg.origin().equals(id) || leg.destination().equals(id)) {
        account = Account.Trial.after(leg, id, account);
      }
    }
    return account;
  }

  void enter(Leg leg) {
    legs.add(leg);
  }

  List<Leg> legs() {
    return legs;
  }
}
