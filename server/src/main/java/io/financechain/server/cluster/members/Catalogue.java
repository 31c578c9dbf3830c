package io.financechain.server.cluster.members;

import static java.util.concurrent.CompletableFuture.failedFuture;

import io.financechain.server.cluster.raft.State;
import io.financechain.server.cluster.raft.Term;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.DiskWatch;
import io.financechain.server.store.Group;
import io.financechain.server.store.v1.CatalogueRecord;
import io.financechain.server.store.v1.ClusterRecord;
import io.financechain.server.store.v1.CopyPage;
import io.financechain.server.store.v1.CopyRequest;
import io.financechain.server.store.v1.EntryRecord;
import io.financechain.server.store.v1.PositionRecord;
import io.financechain.server.store.v1.ReplicaReport;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** This node's copy of what the cluster is meant to be. Each entry is a whole new version. */
public final class Catalogue implements State {
  /** The name of its group, which no ledger can have. */
  public static final String GROUP = ".catalogue";

  private final RecordFile file;
  private final Identity identity;
  private final DiskWatch.Timer writes;
  private volatile CatalogueRecord saved;
  private volatile @Nullable Term term;

  public Catalogue(Path folder, Identity identity, DiskWatch disk) {
    this.file = new RecordFile(folder.resolve("catalogue.json"));
    this.identity = identity;
    this.writes = disk.timer(file.path().toString());
    this.saved = file.read(CatalogueRecord.newBuilder()).build();
  }

  public ClusterRecord cluster() {
    CatalogueRecord now = saved;
    return now.hasCluster() ? now.getCluster() : identity.record().getFounding();
  }

  /** Completes once this copy is known to have been the latest, which only the leader can tell. */
  public CompletableFuture<ClusterRecord> confirmed() {
    Term leading = term;
    return leading == null
        ? failedFuture(RefusalException.noLeader())
        : leading
            .confirm()
            .handle(
                (confirmed, failure) -> {
                  if (failure != null) {
                    throw RefusalException.noLeader();
                  }
                  return cluster();
                });
  }

  /** Makes the next version, on the leader. One thread does, and it blocks. */
  void change(UnaryOperator<ClusterRecord> change) {
    Term leading = term;
    ClusterRecord before = confirmed().join();
    if (leading == null || leading.isOver()) {
      throw RefusalException.noLeader();
    }
    ClusterRecord after = change.apply(before);
    if (!after.equals(before)) {
      leading.commit(
          EntryRecord.newBuilder()
              .setCatalogue(after.toBuilder().setVersion(before.getVersion() + 1)),
          null);
    }
  }

  @Override
  public PositionRecord position() {
    return saved.getPosition();
  }

  @Override
  public synchronized void apply(
      EntryRecord entry, @Nullable Group decided, @Nullable PositionRecord position) {
    CatalogueRecord next =
        CatalogueRecord.newBuilder()
            .setPosition(position != null ? position : position())
            .setCluster(
                entry.getCatalogue().getVersion() > cluster().getVersion()
                    ? entry.getCatalogue()
                    : cluster())
            .build();
    writes.time(() -> file.write(next));
    saved = next;
  }

  @Override
  public synchronized CopyPage page(CopyRequest request) {
    return CopyPage.newBuilder()
        .setPosition(position())
        .setContent(EntryRecord.newBuilder().setCatalogue(cluster()))
        .build();
  }

  @Override
  public PositionRecord copy(Function<CopyRequest.Builder, CopyPage> peer) {
    CopyPage page = peer.apply(CopyRequest.newBuilder());
    apply(page.getContent(), null, null);
    return page.getPosition();
  }

  @Override
  public void lead(Term begun) {
    term = begun;
  }

  @Override
  public boolean isLeading() {
    return term != null;
  }

  @Override
  public void resign() {
    term = null;
  }

  @Override
  public @Nullable Throwable failure() {
    return null;
  }

  @Override
  public @Nullable String stall() {
    return writes.stall();
  }

  @Override
  public void describe(ReplicaReport.Builder report) {}

  @Override
  public void close() {
    writes.close();
  }
}
