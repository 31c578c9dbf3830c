package io.financechain.server.cluster;

import com.google.common.util.concurrent.Uninterruptibles;
import com.google.protobuf.ByteString;
import io.financechain.server.cluster.raft.Term;
import io.financechain.server.engine.Engine;
import io.financechain.server.store.Entries;
import io.financechain.server.store.Group;
import io.financechain.server.store.v1.EntryRecord;
import io.financechain.server.store.v1.RefusedKeyRecord;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Where a leader's engine commits: to a majority, and then to its own store. */
final class ReplicatedLog implements Engine.CommitLog {
  /** About a second's work for a follower, which it must do before it can take over. */
  static final long MAX_LAG = 100_000;

  private static final int MAX_PAUSES = 100;
  private static final Duration PAUSE = Duration.ofMillis(10);

  private final Term term;
  private final Supplier<OptionalLong> bestFollower;

  /** The supplier gives the highest sequence that another replica has applied, if any answers. */
  ReplicatedLog(Term term, Supplier<OptionalLong> bestFollower) {
    this.term = term;
    this.bestFollower = bestFollower;
  }

  /**
   * A large group goes as several entries. Any first part of them is a sound state, since refusals
   * come after the transactions that they saw.
   */
  @Override
  public void commit(Group group) {
    for (Entries entries : group.entries()) {
      awaitFollowers(entries.firstSequence());
      commit(entries);
    }
    if (group.apiLevel() != 0) {
      term.commit(
          EntryRecord.newBuilder().setApiLevel(group.apiLevel()),
          new Group(List.of(), Map.of(), group.apiLevel()));
    }
    for (List<RefusedKeyRecord> part : parts(group.refusedKeys())) {
      term.commit(EntryRecord.newBuilder().addAllRefusedKeys(part), Group.ofRefused(part));
    }
  }

  /**
   * Only an atomic group makes these too large for one entry. They are then applied with the last.
   */
  private void commit(Entries entries) {
    EntryRecord.Builder entry = EntryRecord.newBuilder();
    long bytes = 0;
    for (int i = 0; i < entries.count(); i++) {
      if (bytes >= Entries.FULL_BYTES) {
        term.commit(entry.setContinues(true), null);
        entry = EntryRecord.newBuilder().setEarlierTransactions(i);
        bytes = 0;
      }
      ByteString record = entries.record(i);
      entry.addTransactions(record);
      bytes += record.size();
    }
    term.commit(entry, new Group(List.of(entries), Map.of()));
  }

  @Override
  public CompletableFuture<Void> confirm() {
    return term.confirm();
  }

  /**
   * Raft waits only until followers have logged an entry, so they could fall ever further behind.
   */
  private void awaitFollowers(long sequence) {
    for (int i = 0;
        i < MAX_PAUSES && sequence - bestFollower.get().orElse(sequence) > MAX_LAG;
        i++) {
      Uninterruptibles.sleepUninterruptibly(PAUSE);
    }
  }

  private static List<List<RefusedKeyRecord>> parts(List<RefusedKeyRecord> all) {
    List<List<RefusedKeyRecord>> parts = new ArrayList<>();
    int start = 0;
    long bytes = 0;
    for (int end = 1; end <= all.size(); end++) {
      bytes += all.get(end - 1).getSerializedSize();
      if (bytes >= Entries.FULL_BYTES || end == all.size()) {
        parts.add(all.subList(start, end));
        start = end;
        bytes = 0;
      }
    }
    return parts;
  }
}
