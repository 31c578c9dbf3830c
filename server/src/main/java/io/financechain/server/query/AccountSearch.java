package io.financechain.server.query;

import static java.util.Objects.requireNonNull;

import io.financechain.format.Canonical;
import io.financechain.format.Proposals;
import io.financechain.server.access.Caller;
import io.financechain.server.ledger.Assets;
import io.financechain.server.ledger.Names;
import io.financechain.server.ledger.Pairs;
import io.financechain.server.ledger.chain.Head;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.View;
import io.financechain.server.store.index.AccountTermTable;
import io.financechain.v1.Account;
import io.financechain.v1.AccountStatus;
import io.financechain.v1.ListAccountsRequest;
import io.financechain.v1.ListAccountsResponse;
import java.util.Comparator;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Makes a page of ListAccounts. It looks only at accounts that the caller covers, so where a page
 * ends says nothing of others.
 */
public final class AccountSearch {
  /** A page ends after it has looked at so many, whether they matched or not. */
  static final int MOST_LOOKED_AT = 16_384;

  /** Of several terms it follows the rarest, as far as a count up to this can tell. */
  private static final int MOST_COUNTED = 256;

  private final View view;
  private final ListAccountsRequest request;
  private final Pairs metadata;
  private final Page<Account> page;
  private int lookedAt;

  private AccountSearch(View view, ListAccountsRequest request, String prefix) {
    this.view = view;
    this.request = request;
    this.metadata = Pairs.of(request.getMetadataMap()).sorted();
    Names.checkMetadata("metadata", metadata);
    if (!request.getAsset().isEmpty()) {
      Assets.checkCode("asset", request.getAsset());
    }
    if (request.getStatus() == AccountStatus.UNRECOGNIZED) {
      throw RefusalException.invalid("status must be ACTIVE, FROZEN or CLOSED");
    }
    // A token of version 0.1, which had no filter, stays good.
    boolean hasFilter =
        metadata.size() > 0 || !request.getAsset().isEmpty() || request.getStatusValue() != 0;
    String name =
        hasFilter ? "accounts" + metadata + request.getAsset() + request.getStatus() : "accounts";
    this.page = new Page<>(view, request.getPageSize(), request.getPageToken(), name, prefix);
  }

  public static ListAccountsResponse list(View view, Caller caller, ListAccountsRequest request) {
    String prefix = Proposals.accountId(request.getPrefix());
    Names.checkLength("prefix", prefix);
    AccountSearch search = new AccountSearch(view, request, prefix);
    AccountQueries.narrowed(prefix, caller).forEach(search::lookThrough);
    return ListAccountsResponse.newBuilder()
        .addAllAccounts(search.page.rows())
        .setNextPageToken(search.page.nextToken())
        .build();
  }

  private void lookThrough(String range) {
    String from = page.start();
    boolean isPassed = !from.startsWith(range) && Canonical.BY_BYTES.compare(from, range) > 0;
    if (isPassed || !page.nextToken().isEmpty()) {
      return;
    }
    String term = rarestTerm(range);
    if (term == null) {
      view.heads().scan(range, from, this::lookAt);
    } else {
      view.index()
          .accountTerms()
          .scan(term, range, from, id -> lookAt(requireNonNull(view.heads().find(id))));
    }
  }

  private @Nullable String rarestTerm(String range) {
    return AccountTermTable.termsOf(metadata, request.getStatus()).stream()
        .min(Comparator.comparingInt(term -> count(term, range)))
        .orElse(null);
  }

  private int count(String term, String range) {
    AtomicInteger count = new AtomicInteger();
    view.index()
        .accountTerms()
        .scan(term, range, page.start(), id -> count.incrementAndGet() < MOST_COUNTED);
    return count.get();
  }

  private boolean lookAt(Head head) {
    if (++lookedAt > MOST_LOOKED_AT) {
      page.stopAt(head.id());
      return false;
    }
    return !matches(head) || page.add(AccountQueries.account(head), head.id());
  }

  private boolean matches(Head head) {
    Map<String, String> own = head.settings().metadata().toMap();
    return own.entrySet().containsAll(request.getMetadataMap().entrySet())
        && (request.getAsset().isEmpty() || request.getAsset().equals(head.asset().code()))
        && (request.getStatusValue() == 0 || request.getStatus() == head.settings().status());
  }
}
