package io.financechain.server.wire;

import static io.financechain.v1.ErrorReason.INVALID_REQUEST;
import static io.financechain.v1.ErrorReason.LEDGER_ID_MISMATCH;

import io.financechain.format.Limits;
import io.financechain.server.ledger.Atomic;
import io.financechain.server.ledger.Write;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.v1.BatchItem;
import io.financechain.v1.ErrorReason;
import java.util.ArrayList;
import java.util.List;

/** Reads the items of an Atomic or a Preview. */
final class ApiGroups {
  private ApiGroups() {}

  static ApiWrite read(
      ApiWrites caller,
      List<BatchItem> items,
      String ledger,
      String expectedId,
      boolean isPreview) {
    if (items.isEmpty() || items.size() > Limits.GROUP_ITEMS) {
      throw RefusalException.invalid(
          "items must have 1 to the limit of "
              + Limits.GROUP_ITEMS
              + " items a group, but has "
              + items.size());
    }
    List<ApiWrite> read = new ArrayList<>(items.size());
    for (BatchItem item : items) {
      RefusalException.inItem(read.size(), () -> read.add(caller.of(item)));
    }
    List<Write> writes = new ArrayList<>(items.size());
    String expected = expectedId;
    for (ApiWrite item : read) {
      if (!(item.submission() instanceof Write write)) {
        throw refuse(writes.size(), INVALID_REQUEST, "a group cannot hold another group");
      }
      if (!item.ledger().isEmpty()
          && !item.ledger().equals(ledger.isEmpty() ? "default" : ledger)) {
        throw refuse(
            writes.size(), INVALID_REQUEST, "an item's ledger must be empty or that of its group");
      }
      if (expected.isEmpty()) {
        expected = item.expectedLedgerId();
      } else if (!item.expectedLedgerId().isEmpty() && !item.expectedLedgerId().equals(expected)) {
        throw refuse(
            writes.size(),
            LEDGER_ID_MISMATCH,
            "expected_ledger_id differs from another in its group");
      }
      writes.add(write);
    }
    return new ApiWrite(new Atomic(writes, isPreview), ledger, expected);
  }

  private static RefusalException refuse(int index, ErrorReason reason, String cause) {
    return new RefusalException(new Refusal(reason, cause).ofItem(index));
  }
}
