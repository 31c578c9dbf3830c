package io.financechain.server.store.index;

import io.financechain.server.ledger.Kind;
import io.financechain.server.ledger.chain.Buffer;

/** Something that a transaction has, and by which the index finds it. */
public final class Term {
  /** It has an effective date of its own. */
  public static final Term DATED = new Term('d', "", "");

  static final char PAIR = 'm';

  private final char sort;
  private final String name;
  private final String value;

  private Term(char sort, String name, String value) {
    this.sort = sort;
    this.name = name;
    this.value = value;
  }

  /** Its metadata has a pair. */
  public static Term pair(String key, String value) {
    return new Term(PAIR, key, value);
  }

  /** It is of a kind that {@link #isIndexed}. */
  public static Term kind(Kind kind) {
    return new Term('k', kind.name(), "");
  }

  /** Transfers are most of a journal, and a term for each would cost them time. */
  public static boolean isIndexed(Kind kind) {
    return kind != Kind.TRANSFER;
  }

  /** It acts on a transaction, or gives back a capture of that. */
  public static Term relatedTo(long sequence) {
    return new Term('r', Long.toString(sequence), "");
  }

  long fingerprint(Fingerprints fingerprints) {
    Buffer bytes = new Buffer(64);
    put(bytes);
    return fingerprints.of(bytes.array(), 0, bytes.size());
  }

  void put(Buffer out) {
    out.putByte(sort);
    out.putText(name);
    // No text has this byte, so no two terms give the same bytes.
    out.putByte(0xff);
    out.putText(value);
  }
}
