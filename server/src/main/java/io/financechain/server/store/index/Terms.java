package io.financechain.server.store.index;

import com.google.common.primitives.Longs;
import io.financechain.server.ledger.Pairs;
import io.financechain.server.ledger.Request;
import io.financechain.server.ledger.Transaction;
import io.financechain.server.ledger.chain.Buffer;

/**
 * The terms of some transactions, on their way to {@link Postings}. They are hashed later and on
 * another thread, which can also read which hold a refunded capture was of.
 */
final class Terms {
  /** Each is its transaction's sequence, that which this gives back or 0, a length and the term. */
  private final Buffer all = new Buffer(64);

  void add(Transaction transaction, RowChanges rows) {
    long sequence = transaction.sequence();
    Pairs metadata = transaction.write().metadata();
    for (int i = 0; i < metadata.size(); i++) {
      add(Term.pair(metadata.key(i), metadata.value(i)), sequence, 0);
    }
    if (transaction.write().isDated()) {
      add(Term.DATED, sequence, 0);
    }
    if (Term.isIndexed(transaction.kind())) {
      add(Term.kind(transaction.kind()), sequence, 0);
      addRelation(transaction.write().request(), sequence, rows);
    }
  }

  private void addRelation(Request request, long sequence, RowChanges rows) {
    long subject = request.subject();
    if (subject != 0) {
      add(Term.relatedTo(subject), sequence, request.givesBack() ? subject : 0);
    }
    if (request instanceof Request.CaptureHold) {
      rows.add(RowChanges.PUT, Table.CAPTURES.key(sequence), Longs.toByteArray(subject));
    }
  }

  private void add(Term term, long sequence, long givenBack) {
    all.putLong(sequence);
    all.putLong(givenBack);
    int start = all.skip(Short.BYTES) + Short.BYTES;
    term.put(all);
    all.setShort(start - Short.BYTES, all.size() - start);
  }

  /** The rows must have those of its own transactions already. */
  void post(Fingerprints fingerprints, IndexRows rows, RowChanges changes) {
    byte[] bytes = all.array();
    int at = 0;
    while (at < all.size()) {
      long sequence = Buffer.longAt(bytes, at);
      long givenBack = Buffer.longAt(bytes, at + Long.BYTES);
      int length = Buffer.shortAt(bytes, at + 2 * Long.BYTES);
      at += 2 * Long.BYTES + Short.BYTES;
      Postings.add(fingerprints.of(bytes, at, length), sequence, changes);
      at += length;
      byte[] hold = givenBack == 0 ? null : rows.get(Table.CAPTURES.key(givenBack));
      if (hold != null) {
        Term ofHold = Term.relatedTo(Table.lastNumber(hold));
        Postings.add(ofHold.fingerprint(fingerprints), sequence, changes);
      }
    }
  }

  boolean isEmpty() {
    return all.size() == 0;
  }

  void clear() {
    all.clear();
  }
}
