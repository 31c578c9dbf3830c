package io.financechain.server;

import com.google.protobuf.ByteString;
import io.financechain.format.Sha256;
import java.util.List;

/** RFC 6962's tree as its text defines it, with no part of the server's. */
public final class PlainTree {
  private PlainTree() {}

  public static ByteString root(List<ByteString> leaves) {
    if (leaves.size() <= 1) {
      return Sha256.of(
          leaves.isEmpty()
              ? ByteString.EMPTY
              : ByteString.copyFrom(new byte[] {0}).concat(leaves.get(0)));
    }
    int left = Integer.highestOneBit(leaves.size() - 1);
    return Sha256.of(
        ByteString.copyFrom(new byte[] {1})
            .concat(root(leaves.subList(0, left)))
            .concat(root(leaves.subList(left, leaves.size()))));
  }
}
