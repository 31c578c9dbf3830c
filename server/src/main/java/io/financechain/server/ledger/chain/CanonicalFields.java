package io.financechain.server.ledger.chain;

import com.google.protobuf.ByteString;
import io.financechain.server.ledger.Amount;
import io.financechain.server.ledger.Asset;
import io.financechain.server.ledger.Kind;
import io.financechain.server.ledger.Pairs;
import io.financechain.v1.AccountStatus;

/** The canonical encoding of docs/formats.md: each field is a tag, two bytes of length, a value. */
final class CanonicalFields implements Fields {
  private static final int PREFIX_BYTES = 4;
  private static final int HEAD_BYTES = 3;

  final Buffer out = new Buffer(256);

  /** Starts afresh, with the four letters that say what is encoded. */
  void start(byte[] prefix) {
    out.clear();
    int at = out.skip(PREFIX_BYTES);
    System.arraycopy(prefix, 0, out.array(), at, PREFIX_BYTES);
  }

  /** Returns where the value of the next field will start. */
  int nextValue() {
    return out.size() + HEAD_BYTES;
  }

  /** Puts the value that starts at a place. */
  void copyValue(int start, Buffer to) {
    to.putShortRun(out.array(), start, Buffer.shortAt(out.array(), start - Short.BYTES));
  }

  @Override
  public void number(int field, long value) {
    if (value != 0) {
      numberOrZero(field, value);
    }
  }

  @Override
  public void numberOrZero(int field, long value) {
    beginOf(field, Long.BYTES);
    out.putLong(value);
  }

  @Override
  public void text(int field, String value) {
    if (!value.isEmpty()) {
      int start = begin(field);
      out.putText(value);
      end(start);
    }
  }

  @Override
  public void bytes(int field, ByteString value) {
    if (!value.isEmpty()) {
      int start = begin(field);
      out.put(value);
      end(start);
    }
  }

  @Override
  public void amount(int field, Amount value, Asset asset) {
    int start = begin(field);
    out.putAmount(value, asset);
    end(start);
  }

  @Override
  public void time(int field, long micros) {
    number(field, micros);
  }

  @Override
  public void kind(int field, Kind value) {
    text(field, value.name());
  }

  @Override
  public void status(int field, AccountStatus value) {
    text(field, value.name());
  }

  @Override
  public void pairs(int field, Pairs value) {
    Pairs sorted = value.sorted();
    for (int i = 0; i < sorted.size(); i++) {
      int start = begin(field);
      text(1, sorted.key(i));
      text(2, sorted.value(i));
      end(start);
    }
  }

  @Override
  public void element(int field, String value) {
    int start = begin(field);
    text(1, value);
    end(start);
  }

  @Override
  public int begin(int field) {
    int head = out.skip(HEAD_BYTES);
    out.array()[head] = (byte) field;
    return head + HEAD_BYTES;
  }

  /** Begins a field whose length is known and under 256, and which needs no end. */
  void beginOf(int field, int length) {
    int head = out.skip(HEAD_BYTES);
    byte[] bytes = out.array();
    bytes[head] = (byte) field;
    bytes[head + 1] = 0;
    bytes[head + 2] = (byte) length;
  }

  @Override
  public void end(int start) {
    out.setShort(start - Short.BYTES, out.size() - start);
  }
}
