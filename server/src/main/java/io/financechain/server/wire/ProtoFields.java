package io.financechain.server.wire;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.protobuf.ByteString;
import com.google.protobuf.Timestamp;
import io.financechain.server.ledger.Amount;
import io.financechain.server.ledger.Asset;
import io.financechain.server.ledger.Kind;
import io.financechain.server.ledger.Pairs;
import io.financechain.server.ledger.chain.Buffer;
import io.financechain.server.ledger.chain.Fields;
import io.financechain.v1.AccountStatus;
import io.financechain.v1.Transaction;
import java.util.Arrays;

/** Writes the very bytes that protobuf's generated code would, with no object made on the way. */
public final class ProtoFields implements Fields {
  private static final int MICROS_A_SECOND = 1_000_000;
  private static final int ONE_BYTE_TAGS = 0x80;
  private static final int NANOS_A_MICRO = 1_000;
  private static final int[] TYPES =
      Arrays.stream(Kind.values())
          .mapToInt(kind -> Transaction.Type.valueOf(kind.name()).getNumber())
          .toArray();

  private final Buffer out;

  public ProtoFields(Buffer out) {
    this.out = out;
  }

  public Buffer buffer() {
    return out;
  }

  @Override
  public void number(int field, long value) {
    if (value != 0) {
      numberOrZero(field, value);
    }
  }

  @Override
  public void numberOrZero(int field, long value) {
    out.putVarint(Tags.varint(field));
    out.putVarint(value);
  }

  @Override
  public void text(int field, String value) {
    if (!value.isEmpty()) {
      element(field, value);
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

  /** A Timestamp and a Duration have the same two fields. */
  @Override
  public void time(int field, long micros) {
    int start = begin(field);
    number(Timestamp.SECONDS_FIELD_NUMBER, micros / MICROS_A_SECOND);
    number(Timestamp.NANOS_FIELD_NUMBER, micros % MICROS_A_SECOND * NANOS_A_MICRO);
    end(start);
  }

  @Override
  public void kind(int field, Kind value) {
    number(field, typeNumber(value));
  }

  @Override
  public void status(int field, AccountStatus value) {
    number(field, value.getNumber());
  }

  /** An entry of a map has its key and its value even if they are empty. */
  @Override
  public void pairs(int field, Pairs value) {
    for (int i = 0; i < value.size(); i++) {
      int start = begin(field);
      element(1, value.key(i));
      element(2, value.value(i));
      end(start);
    }
  }

  @Override
  public void element(int field, String value) {
    int start = begin(field);
    out.putText(value);
    end(start);
  }

  @Override
  @CanIgnoreReturnValue
  public int begin(int field) {
    int tag = Tags.delimited(field);
    if (tag >= ONE_BYTE_TAGS) {
      out.putVarint(tag);
      return out.skip(1) + 1;
    }
    int head = out.skip(2);
    out.array()[head] = (byte) tag;
    return head + 2;
  }

  @Override
  public void end(int start) {
    out.setVarintLength(start, 1);
  }

  /** As {@link #begin}, and quicker for a message of 128 bytes or more. */
  public int beginLong(int field) {
    begin(field);
    return out.skip(1) + 1;
  }

  public void endLong(int start) {
    out.setVarintLength(start, 2);
  }

  @SuppressWarnings("EnumOrdinal") // The table is made from the same values.
  private static int typeNumber(Kind kind) {
    return TYPES[kind.ordinal()];
  }
}
