package io.financechain.server.ledger;

import com.google.protobuf.ByteString;

/**
 * Where a write stands in its atomic group.
 *
 * @param hash of all the group's requests
 */
public record GroupPlace(int index, int size, ByteString hash) {
  public boolean isLast() {
    return index == size - 1;
  }
}
