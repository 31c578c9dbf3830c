package io.financechain.server.cluster.raft;

import io.financechain.server.store.Group;
import io.financechain.server.store.v1.CopyPage;
import io.financechain.server.store.v1.CopyRequest;
import io.financechain.server.store.v1.EntryRecord;
import io.financechain.server.store.v1.PositionRecord;
import io.financechain.server.store.v1.ReplicaReport;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What a Raft group replicates. It is durable after each entry, so it is its own snapshot.
 *
 * <p>It may be ahead of its position, as after a copy or a crash. So an entry that it has already
 * must change nothing.
 */
public interface State extends AutoCloseable {
  /** Returns the last position that was saved; an empty one if none was. */
  PositionRecord position();

  /**
   * Applies an entry, and saves the position if there is one. If this throws, the replica stops.
   *
   * @param decided the same entry, if this node's engine made it
   */
  void apply(EntryRecord entry, @Nullable Group decided, @Nullable PositionRecord position);

  /** Answers a peer that is copying the state. */
  CopyPage page(CopyRequest request);

  /** Fetches what it lacks of a peer's state, and returns the position that it then reaches. */
  PositionRecord copy(Function<CopyRequest.Builder, CopyPage> peer);

  /** Begins to decide. All that earlier leaders decided has been applied. */
  void lead(Term term);

  /** Returns whether it has begun to decide, and can go on. */
  boolean isLeading();

  /** Finishes what it is deciding, and decides no more. */
  void resign();

  /** Returns why it cannot be trusted any more, or null. */
  @Nullable Throwable failure();

  /** Returns in words that its disk hangs, or null. */
  @Nullable String stall();

  void describe(ReplicaReport.Builder report);

  @Override
  void close();
}
