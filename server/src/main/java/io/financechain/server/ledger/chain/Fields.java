package io.financechain.server.ledger.chain;

import com.google.protobuf.ByteString;
import io.financechain.server.ledger.Amount;
import io.financechain.server.ledger.Asset;
import io.financechain.server.ledger.Kind;
import io.financechain.server.ledger.Pairs;
import io.financechain.v1.AccountStatus;
import java.util.List;

/**
 * Writes numbered fields. The canonical encoding and protobuf give a field the same number, so one
 * walk over a transaction serves both. Each leaves out a value that is zero or empty.
 */
public interface Fields {
  void number(int field, long value);

  /** Writes a number of which zero differs from none. */
  void numberOrZero(int field, long value);

  default void flag(int field, boolean value) {
    number(field, value ? 1 : 0);
  }

  void text(int field, String value);

  void bytes(int field, ByteString value);

  void amount(int field, Amount value, Asset asset);

  void time(int field, long micros);

  void kind(int field, Kind value);

  void status(int field, AccountStatus value);

  void pairs(int field, Pairs value);

  /** Writes one text of a list. */
  void element(int field, String value);

  default void elements(int field, List<String> values) {
    values.forEach(value -> element(field, value));
  }

  /** Begins a record, which is written even if it stays empty, and returns what its end needs. */
  int begin(int field);

  void end(int start);
}
