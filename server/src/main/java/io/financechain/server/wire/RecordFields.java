package io.financechain.server.wire;

import static java.util.Objects.requireNonNullElse;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Timestamp;
import com.google.protobuf.WireFormat;
import io.financechain.server.ledger.Request;
import io.financechain.v1.Transaction;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The fields of a record but for its blocks, as they stand there. A follower, a start and an audit
 * read every record, and protobuf's own objects would cost them as much as applying it. A
 * misreading cannot pass, since each of them writes the record again and compares.
 */
final class RecordFields {
  long sequence;
  long seconds;
  int nanos;
  int rulesVersion;
  Transaction.Type type = Transaction.Type.TYPE_UNSPECIFIED;
  String actor = "";
  String keyNamespace = "";
  String idempotencyKey = "";
  Map<String, String> metadata = Map.of();
  final List<Request.PostLeg> legs = new ArrayList<>(1);

  /** The other fields, which few transactions have. */
  Transaction rest = Transaction.getDefaultInstance();

  /** Throws {@link IllegalArgumentException} for bytes that are no transaction. */
  RecordFields(ByteString record) {
    CodedInputStream in = record.newCodedInput();
    try {
      int start = 0;
      while (readUsualField(in)) {
        start = in.getTotalBytesRead();
      }
      if (start < record.size()
          && (rulesVersion != 1
              || WireFormat.getTagFieldNumber(in.getLastTag())
                  != Transaction.BLOCKS_FIELD_NUMBER)) {
        rest = Transaction.parseFrom(record.substring(start));
      }
    } catch (IOException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  /** Reads the next field, unless it is past the legs. */
  private boolean readUsualField(CodedInputStream in) throws IOException {
    int tag = in.readTag();
    if (WireFormat.getTagWireType(tag) == WireFormat.WIRETYPE_VARINT) {
      switch (WireFormat.getTagFieldNumber(tag)) {
        case Transaction.SEQUENCE_FIELD_NUMBER -> sequence = in.readInt64();
        case Transaction.RULES_VERSION_FIELD_NUMBER -> rulesVersion = in.readInt32();
        case Transaction.TYPE_FIELD_NUMBER ->
            type =
                requireNonNullElse(
                    Transaction.Type.forNumber(in.readEnum()), Transaction.Type.UNRECOGNIZED);
        default -> {
          return false;
        }
      }
      return true;
    }
    switch (Tags.delimitedField(tag)) {
      case Transaction.TIME_FIELD_NUMBER -> readTime(in);
      case Transaction.ACTOR_FIELD_NUMBER -> actor = in.readStringRequireUtf8();
      case Transaction.KEY_NAMESPACE_FIELD_NUMBER -> keyNamespace = in.readStringRequireUtf8();
      case Transaction.IDEMPOTENCY_KEY_FIELD_NUMBER -> idempotencyKey = in.readStringRequireUtf8();
      case Transaction.METADATA_FIELD_NUMBER -> readPair(in);
      case Transaction.LEGS_FIELD_NUMBER -> readLeg(in);
      default -> {
        return false;
      }
    }
    return true;
  }

  private void readTime(CodedInputStream in) throws IOException {
    int outer = in.pushLimit(in.readRawVarint32());
    for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
      if (tag == Tags.varint(Timestamp.SECONDS_FIELD_NUMBER)) {
        seconds = in.readInt64();
      } else if (tag == Tags.varint(Timestamp.NANOS_FIELD_NUMBER)) {
        nanos = in.readInt32();
      } else {
        in.skipField(tag);
      }
    }
    in.popLimit(outer);
  }

  private void readPair(CodedInputStream in) throws IOException {
    String[] texts = readTexts(in, 2);
    if (metadata.isEmpty()) {
      metadata = new LinkedHashMap<>();
    }
    metadata.put(texts[0], texts[1]);
  }

  private void readLeg(CodedInputStream in) throws IOException {
    String[] texts = readTexts(in, 4);
    legs.add(new Request.PostLeg(texts[0], texts[1], texts[2], texts[3], false, List.of(), false));
  }

  /** Reads a message of so many texts, numbered from 1. */
  private static String[] readTexts(CodedInputStream in, int count) throws IOException {
    String[] texts = new String[count];
    Arrays.fill(texts, "");
    int outer = in.pushLimit(in.readRawVarint32());
    for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
      int field = Tags.delimitedField(tag);
      if (field >= 1 && field <= count) {
        texts[field - 1] = in.readStringRequireUtf8();
      } else {
        in.skipField(tag);
      }
    }
    in.popLimit(outer);
    return texts;
  }
}
