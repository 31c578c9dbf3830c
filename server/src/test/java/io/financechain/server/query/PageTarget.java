package io.financechain.server.query;

import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.hold;
import static io.financechain.server.Items.transfer;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.financechain.server.access.Caller;
import io.financechain.server.fuzz.Scratch;
import io.financechain.server.fuzz.Target;
import io.financechain.server.ledger.MemoryLedger;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.Store;
import io.financechain.server.store.View;
import io.financechain.v1.Block;
import io.financechain.v1.GetTotalsRequest;
import io.financechain.v1.GetTrialBalanceRequest;
import io.financechain.v1.GetTrialBalanceResponse;
import io.financechain.v1.ListAccountsRequest;
import io.financechain.v1.ListBlocksRequest;
import io.financechain.v1.ListHoldsRequest;
import io.financechain.v1.ListTransactionsRequest;
import java.util.List;
import java.util.stream.Stream;

/** Anyone can give a token its checksum, so each input is tried as a token and as its position. */
public final class PageTarget implements Target {
  private final Tallies tallies = new Tallies(1 << 20);
  private final View view;

  public PageTarget() {
    MemoryLedger ledger = new MemoryLedger();
    Stream.of(deposit("a", "9"), hold("a", "b", "1"), transfer("a", "b", "1")).forEach(ledger::run);
    Store store = MemoryLedger.scratch(Scratch.folder());
    ledger.copyTo(store);
    view = store.view();
  }

  @Override
  public List<byte[]> seeds() {
    return Target.texts("2", "999999999999999999", "3 61 6100");
  }

  @Override
  public boolean takes(byte[] input) {
    String text = new String(input, UTF_8);
    try {
      if (text.contains(" ")) {
        return trialBalance(text).getSequence() <= view.sequence();
      }
      search(text, true);
      search(text, false);
      AccountSearch.list(
          view,
          Caller.ANYONE,
          ListAccountsRequest.newBuilder().setPageToken(token(text, "accounts", "")).build());
      TotalsQueries.list(
          view,
          Caller.ANYONE,
          GetTotalsRequest.newBuilder().setPageToken(token(text, "totals")).build());
      HoldQueries.list(
          view,
          Caller.ANYONE,
          ListHoldsRequest.newBuilder()
              .setAccountId("a")
              .setPageToken(token(text, "holds", "a", false))
              .build());
      assertThat(blocks(token(text, "blocks", "a", Long.MIN_VALUE, Long.MAX_VALUE, true)))
          .allMatch(block -> block.getAccountId().equals("a"));
      return true;
    } catch (RefusalException e) {
      assertThat(catchThrowable(() -> blocks(text)))
          .matches(thrown -> thrown == null || thrown instanceof RefusalException);
      return false;
    }
  }

  private void search(String position, boolean newestFirst) {
    ListTransactionsRequest.Builder request =
        ListTransactionsRequest.newBuilder().setAccountId("b").setNewestFirst(newestFirst);
    request.setPageToken(
        token(position, JournalFilter.of(Caller.ANYONE, request.build()), newestFirst));
    assertThat(JournalSearch.list(view, Caller.ANYONE, request.build()).getTransactionsList())
        .allMatch(found -> found.getSequence() == 3);
  }

  private GetTrialBalanceResponse trialBalance(String position) {
    String token = token(position, "trial balance", "", 0, Period.of(null, null), Long.MAX_VALUE);
    TrialBalancePage page =
        new TrialBalancePage(
            view,
            Caller.ANYONE,
            GetTrialBalanceRequest.newBuilder().setPageToken(token).build(),
            tallies);
    assertThat(page.step(view)).isTrue();
    return page.result();
  }

  private List<Block> blocks(String token) {
    return BlockQueries.list(
            view,
            Caller.ANYONE,
            ListBlocksRequest.newBuilder()
                .setAccountId("a")
                .setNewestFirst(true)
                .setPageToken(token)
                .build())
        .getBlocksList();
  }

  private String token(String position, Object... scope) {
    Page<Block> page = new Page<>(view, 1, "", scope);
    page.add(Block.getDefaultInstance(), "");
    page.add(Block.getDefaultInstance(), position);
    return page.nextToken();
  }
}
