package io.financechain.client;

import io.financechain.v1.GetTrialBalanceResponse;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Some rows of a trial balance, and the way to the rest. */
public final class TrialBalancePage extends ProtoValue<GetTrialBalanceResponse> {
  private final Function<String, CompletableFuture<TrialBalancePage>> pages;

  TrialBalancePage(
      GetTrialBalanceResponse proto, Function<String, CompletableFuture<TrialBalancePage>> pages) {
    super(proto);
    this.pages = pages;
  }

  /** Returns the rows. There are none while the server is still adding up a long journal. */
  public List<TrialBalanceRow> rows() {
    return proto.getRowsList().stream().map(TrialBalanceRow::new).toList();
  }

  /** Returns the latest transaction that it includes, which is the same on all pages. */
  public long sequence() {
    return proto.getSequence();
  }

  /** Returns how much of the journal the server has added up for these rows. */
  public int percentDone() {
    return proto.getPercentDone();
  }

  /** Returns whether more pages follow. */
  public boolean hasNext() {
    return !proto.getNextPageToken().isEmpty();
  }

  /** Fetches the next page, or throws {@link java.util.NoSuchElementException} after the last. */
  public TrialBalancePage next() {
    return Blocking.await(nextAsync());
  }

  /** As {@link #next()}. */
  public CompletableFuture<TrialBalancePage> nextAsync() {
    return pages.apply(Page.required(proto.getNextPageToken()));
  }

  Page<TrialBalanceRow> plain() {
    return new Page<>(
        rows(),
        proto.getNextPageToken(),
        token -> pages.apply(token).thenApply(TrialBalancePage::plain));
  }
}
