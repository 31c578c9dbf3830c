package io.financechain.server.wire;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Timestamp;
import com.google.protobuf.WireFormat;
import io.financechain.v1.Leg;
import io.financechain.v1.Transaction;
import java.io.IOException;
import java.util.Arrays;

/**
 * Finds the legs and the effective date in one record after another, and makes no object of them. A
 * report reads millions. It is for one thread.
 */
public final class RecordedLegs {
  private static final int TEXTS = Leg.ASSET_FIELD_NUMBER;

  private byte[] bytes = new byte[1024];

  /** For each text of each leg, where it starts and where it ends. */
  private int[] bounds = new int[2 * TEXTS];

  private int count;
  private long dateMicros;

  /** Reads a record, or throws {@link IllegalArgumentException}. */
  public void read(ByteString record) {
    if (bytes.length < record.size()) {
      bytes = new byte[record.size()];
    }
    record.copyTo(bytes, 0);
    count = 0;
    dateMicros = 0;
    CodedInputStream in = CodedInputStream.newInstance(bytes, 0, record.size());
    try {
      for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
        switch (Tags.delimitedField(tag)) {
          // The effective date stands after the time, and so takes its place.
          case Transaction.TIME_FIELD_NUMBER, Transaction.EFFECTIVE_AT_FIELD_NUMBER -> readDate(in);
          case Transaction.LEGS_FIELD_NUMBER -> readLeg(in);
          default -> in.skipField(tag);
        }
      }
    } catch (IOException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
    checkArgument(dateMicros > 0, "it has no time");
  }

  /** Returns the date under which it is booked. */
  public long dateMicros() {
    return dateMicros;
  }

  public int count() {
    return count;
  }

  /** Returns the array in which its texts lie, until the next is read. */
  public byte[] bytes() {
    return bytes;
  }

  /** Returns where a field of a leg starts, by its number in {@link Leg}. */
  public int start(int leg, int field) {
    return bounds[2 * (TEXTS * leg + field - 1)];
  }

  public int end(int leg, int field) {
    return bounds[2 * (TEXTS * leg + field - 1) + 1];
  }

  private void readDate(CodedInputStream in) throws IOException {
    int outer = in.pushLimit(in.readRawVarint32());
    dateMicros = 0;
    for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
      long number = in.readInt64();
      boolean isSeconds = WireFormat.getTagFieldNumber(tag) == Timestamp.SECONDS_FIELD_NUMBER;
      dateMicros += isSeconds ? number * 1_000_000 : number / 1_000;
    }
    in.popLimit(outer);
  }

  private void readLeg(CodedInputStream in) throws IOException {
    int first = 2 * TEXTS * count++;
    if (first == bounds.length) {
      bounds = Arrays.copyOf(bounds, 2 * first);
    }
    Arrays.fill(bounds, first, first + 2 * TEXTS, 0);
    int outer = in.pushLimit(in.readRawVarint32());
    for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
      int field = Tags.delimitedField(tag);
      checkArgument(field >= 1 && field <= TEXTS, "a leg has a field that none is recorded with");
      int length = in.readRawVarint32();
      bounds[first + 2 * (field - 1)] = in.getTotalBytesRead();
      in.skipRawBytes(length);
      bounds[first + 2 * (field - 1) + 1] = in.getTotalBytesRead();
    }
    in.popLimit(outer);
  }
}
