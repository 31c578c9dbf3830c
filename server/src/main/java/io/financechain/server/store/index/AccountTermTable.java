package io.financechain.server.store.index;

import com.google.common.collect.Sets;
import com.google.common.hash.Hashing;
import io.financechain.server.ledger.AccountTerms;
import io.financechain.server.ledger.Pairs;
import io.financechain.server.ledger.Settings;
import io.financechain.server.ledger.chain.Buffer;
import io.financechain.v1.AccountStatus;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Leads from a pair of an account's metadata, or from a status other than the usual, to the
 * accounts that have it now. A row is only a key: the term's hash in hex, and then the account's
 * id.
 */
public final class AccountTermTable {
  private static final int HASH_DIGITS = 32;

  private final IndexRows rows;

  AccountTermTable(IndexRows rows) {
    this.rows = rows;
  }

  static void add(AccountTerms account, Settings before, RowChanges rows) {
    Set<String> was = termsOf(before.metadata(), before.status());
    Set<String> is = termsOf(account.settings().metadata(), account.settings().status());
    for (String term : Sets.symmetricDifference(was, is)) {
      rows.add(
          is.contains(term) ? RowChanges.PUT : RowChanges.DELETE,
          Table.ACCOUNT_TERMS.key(term + account.accountId()));
    }
  }

  /** Returns the terms of an account with these settings. */
  public static Set<String> termsOf(Pairs metadata, AccountStatus status) {
    Set<String> terms = new LinkedHashSet<>();
    for (int i = 0; i < metadata.size(); i++) {
      terms.add(hash(metadata.key(i), metadata.value(i)));
    }
    if (status == AccountStatus.FROZEN || status == AccountStatus.CLOSED) {
      // No pair has an empty key.
      terms.add(hash("", status.name()));
    }
    return terms;
  }

  /** Visits the ids with a term and a prefix, from one on, while the visitor returns true. */
  public void scan(String term, String prefix, String fromId, Predicate<String> visitor) {
    rows.scan(
        Table.ACCOUNT_TERMS.key(term + (fromId.startsWith(prefix) ? fromId : prefix)),
        Table.ACCOUNT_TERMS.endOf(term + prefix),
        (key, value) -> visitor.test(Table.name(key).substring(HASH_DIGITS)));
  }

  private static String hash(String key, String value) {
    Buffer term = new Buffer(64);
    Term.pair(key, value).put(term);
    return Hashing.sha256()
        .hashBytes(term.array(), 0, term.size())
        .toString()
        .substring(0, HASH_DIGITS);
  }
}
