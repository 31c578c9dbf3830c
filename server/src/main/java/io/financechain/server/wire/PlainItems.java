package io.financechain.server.wire;

import com.google.protobuf.CodedInputStream;
import io.financechain.format.Proposals;
import io.financechain.server.ledger.Pairs;
import io.financechain.server.ledger.Request;
import io.financechain.server.ledger.Write;
import io.financechain.v1.BatchItem;
import io.financechain.v1.TransferRequest;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads the usual items of a batch straight into writes: a deposit, a withdrawal or a transfer with
 * nothing but texts and metadata. Protobuf's objects for one would be as much garbage as all the
 * rest of its way. Anything else is left to protobuf.
 */
public final class PlainItems {
  private static final int KEY = TransferRequest.IDEMPOTENCY_KEY_FIELD_NUMBER;
  private static final int METADATA = TransferRequest.METADATA_FIELD_NUMBER;
  private static final int EXPECTED_ID = TransferRequest.EXPECTED_LEDGER_ID_FIELD_NUMBER;
  private static final int LEDGER = TransferRequest.LEDGER_FIELD_NUMBER;
  private static final int MAX_PAIRS = 32;

  private final ApiWrites caller;

  /** The texts of the item that is being read, by the numbers of their fields. */
  private final String[] texts = new String[LEDGER + 1];

  private final List<String> pairs = new ArrayList<>();

  public PlainItems(ApiWrites caller) {
    this.caller = caller;
  }

  /**
   * Reads a BatchItem that ends at the stream's limit. It returns null for one that is not plain,
   * and may then have read any part of it.
   */
  public @Nullable ApiWrite read(CodedInputStream in) throws IOException {
    int kind = Tags.delimitedField(in.readTag());
    int ownFields =
        switch (kind) {
          case BatchItem.DEPOSIT_FIELD_NUMBER, BatchItem.TRANSFER_FIELD_NUMBER -> 3;
          case BatchItem.WITHDRAW_FIELD_NUMBER -> 2;
          default -> 0;
        };
    if (ownFields == 0
        || in.readRawVarint32() != in.getBytesUntilLimit()
        || !readFields(in, ownFields)) {
      return null;
    }
    String first = Proposals.accountId(texts[1]);
    Request request =
        switch (kind) {
          case BatchItem.DEPOSIT_FIELD_NUMBER -> new Request.Deposit(first, texts[2], texts[3]);
          case BatchItem.WITHDRAW_FIELD_NUMBER -> new Request.Withdraw(first, texts[2], "", false);
          default -> new Request.Transfer(first, Proposals.accountId(texts[2]), texts[3], "");
        };
    Write write =
        new Write(
            request, caller.actor(), caller.keyNamespace(), texts[KEY], Pairs.of(pairs), List.of());
    return new ApiWrite(write, texts[LEDGER], texts[EXPECTED_ID]);
  }

  private boolean readFields(CodedInputStream in, int ownFields) throws IOException {
    Arrays.fill(texts, "");
    pairs.clear();
    for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
      int field = Tags.delimitedField(tag);
      boolean isText =
          field <= ownFields || field == KEY || field == EXPECTED_ID || field == LEDGER;
      if (field != 0 && isText) {
        texts[field] = in.readStringRequireUtf8();
      } else if (field != METADATA || !readPair(in)) {
        return false;
      }
    }
    return true;
  }

  private boolean readPair(CodedInputStream in) throws IOException {
    int outer = in.pushLimit(in.readRawVarint32());
    String key = in.readTag() == Tags.delimited(1) ? in.readStringRequireUtf8() : null;
    String value =
        key != null && in.readTag() == Tags.delimited(2) ? in.readStringRequireUtf8() : null;
    boolean isPlain = in.getBytesUntilLimit() == 0 && pairs.size() < 2 * MAX_PAIRS;
    in.popLimit(outer);
    for (int i = 0; i < pairs.size(); i += 2) {
      isPlain &= !pairs.get(i).equals(key);
    }
    if (key == null || value == null || !isPlain) {
      return false;
    }
    pairs.add(key);
    pairs.add(value);
    return true;
  }
}
