package io.financechain.server.ledger.chain;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.financechain.format.Sha256;
import io.financechain.server.ledger.Seal;

/** The two fields of a transaction that hold a seal. */
final class SealFields {
  private SealFields() {}

  static void terms(Seal seal, Fields out) {
    CanonicalFields hidden = new CanonicalFields();
    hidden.start("FC1S".getBytes(US_ASCII));
    saltAndTotals(seal, hidden);
    int start = out.begin(28);
    out.number(1, seal.asOfSequence());
    out.time(2, seal.asOfMicros());
    out.number(3, seal.accounts());
    out.bytes(4, seal.rootHash());
    out.bytes(5, Sha256.of(hidden.out.slice(0, hidden.out.size())));
    out.end(start);
  }

  static void totals(Seal seal, Fields out) {
    int start = out.begin(29);
    saltAndTotals(seal, out);
    out.end(start);
  }

  private static void saltAndTotals(Seal seal, Fields out) {
    out.bytes(1, seal.salt());
    for (Seal.Total total : seal.totals()) {
      int start = out.begin(2);
      out.text(1, total.asset());
      out.text(2, total.positive());
      out.text(3, total.negative());
      out.end(start);
    }
  }
}
