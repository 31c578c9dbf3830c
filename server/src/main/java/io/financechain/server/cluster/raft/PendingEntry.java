package io.financechain.server.cluster.raft;

import io.financechain.server.store.Group;
import io.financechain.server.store.v1.EntryRecord;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.apache.ratis.thirdparty.com.google.protobuf.UnsafeByteOperations;
import org.jspecify.annotations.Nullable;

/**
 * An entry on its way into the log. The leader's own state machine gets this very object back, and
 * so need not parse it or compute its blocks again.
 */
public record PendingEntry(EntryRecord entry, @Nullable Group decided, ByteString content)
    implements Message {
  static PendingEntry of(EntryRecord entry, @Nullable Group decided) {
    return new PendingEntry(entry, decided, UnsafeByteOperations.unsafeWrap(entry.toByteArray()));
  }

  @Override
  public ByteString getContent() {
    return content;
  }
}
