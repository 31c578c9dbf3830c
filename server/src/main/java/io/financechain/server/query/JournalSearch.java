package io.financechain.server.query;

import io.financechain.server.access.Caller;
import io.financechain.server.access.Sight;
import io.financechain.server.ledger.Kind;
import io.financechain.server.ledger.chain.Head;
import io.financechain.server.store.View;
import io.financechain.server.store.index.Postings;
import io.financechain.server.store.index.Term;
import io.financechain.v1.ListTransactionsRequest;
import io.financechain.v1.ListTransactionsResponse;
import io.financechain.v1.Transaction;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes a page of ListTransactions. Each filter that has an index gives candidates, and it reads
 * only the sequences that all of them have.
 *
 * <p>A page ends early once it has done enough work. That would tell a limited token how many
 * matches it has passed over. So for one, a page follows chains that it covers and nothing else, or
 * covers a fixed number of sequences whatever they hold.
 */
public final class JournalSearch implements AutoCloseable {
  /** As {@link JournalTable#work} counts it. It takes about a tenth of a second. */
  static final long MOST_WORK = 24 << 20;

  /** The sequences that a page covers for a limited token. */
  static final long WINDOW = 1 << 16;

  private static final long ROW_WORK = 8192;
  private static final long STEP_WORK = 16;

  /** A prefix of more accounts is looked for in the journal. */
  private static final int MOST_CHAINS = 8;

  private final View view;
  private final Caller caller;
  private final JournalFilter filter;
  private final boolean isFalling;
  private final int step;
  private final List<Candidates> indexes = new ArrayList<>();
  private final List<Postings> open = new ArrayList<>();
  private boolean goesByWindow;
  private long steps;

  private JournalSearch(View view, Caller caller, JournalFilter filter, boolean isFalling) {
    this.view = view;
    this.caller = caller;
    this.filter = filter;
    this.isFalling = isFalling;
    this.step = isFalling ? -1 : 1;
  }

  public static ListTransactionsResponse list(
      View view, Caller caller, ListTransactionsRequest request) {
    JournalFilter filter = JournalFilter.of(caller, request);
    boolean isFalling = request.getNewestFirst();
    Page<Transaction> page =
        new Page<>(view, request.getPageSize(), request.getPageToken(), filter, isFalling);
    try (JournalSearch search = new JournalSearch(view, caller, filter, isFalling)) {
      search.fill(page);
    }
    return ListTransactionsResponse.newBuilder()
        .addAllTransactions(page.rows())
        .setNextPageToken(page.nextToken())
        .build();
  }

  private void fill(Page<Transaction> page) {
    Period period = filter.period();
    long low = Math.max(filter.relatedTo(), lastBefore(period.start()) + 1);
    long lastInTime = lastBefore(period.end());
    // Nothing is booked later than its time, but any later transaction may be dated back.
    long high = filter.isEffective() ? view.sequence() : lastInTime;
    chooseIndexes(lastInTime < high ? lastInTime : -1);
    long start = page.startOr(isFalling ? high : low);
    start = isFalling ? Math.min(start, high) : Math.max(start, low);
    long end = isFalling ? low - 1 : high + 1;
    long stop = goesByWindow && step * (end - start) > WINDOW ? start + step * WINDOW : end;
    long reached = search(page, start, stop);
    if (page.nextToken().isEmpty() && step * reached < step * end) {
      page.stopAt(reached);
    }
  }

  /** Looks from one sequence up to but without another, and returns how far it came. */
  private long search(Page<Transaction> page, long start, long stop) {
    long sequence = start;
    long limit = Long.MAX_VALUE;
    while (step * sequence < step * stop && (goesByWindow || work() < limit)) {
      long candidate = skip(sequence);
      if (candidate == Candidates.NONE || step * candidate >= step * stop) {
        return stop;
      }
      if (candidate == sequence && !offer(view.journal().get(sequence), page)) {
        break;
      }
      sequence = candidate == sequence ? sequence + step : candidate;
      // To find its place in the chains may take much, and does not count.
      limit = steps == 1 ? work() + MOST_WORK : limit;
    }
    return sequence;
  }

  /** Returns the sequence itself if every index has it, or else one before which no match lies. */
  private long skip(long sequence) {
    steps++;
    for (Candidates index : indexes) {
      long candidate = index.from(sequence);
      if (candidate != sequence) {
        return candidate;
      }
    }
    return sequence;
  }

  /** Returns false if it matches and the page is full. */
  private boolean offer(Transaction transaction, Page<Transaction> page) {
    return !Sight.sees(caller, transaction)
        || !filter.matches(transaction, view.journal())
        || page.add(
            TransactionQueries.withSequels(view, Sight.of(caller, transaction)),
            transaction.getSequence());
  }

  private long work() {
    long work = view.journal().work() + STEP_WORK * steps;
    for (Postings postings : open) {
      work += ROW_WORK * postings.rowsRead();
    }
    return work;
  }

  /**
   * The cheaper indexes go first.
   *
   * @param lastInTime the sequence after which only dated ones can match, or -1
   */
  private void chooseIndexes(long lastInTime) {
    Candidates chains = chains();
    goesByWindow = caller.isLimited() && chains == null;
    if (!caller.isLimited() || goesByWindow) {
      for (int i = 0; i < filter.metadata().size(); i++) {
        indexes.add(having(Term.pair(filter.metadata().key(i), filter.metadata().value(i))));
      }
      if (filter.relatedTo() != 0) {
        indexes.add(
            orBetween(filter.relatedTo(), filter.relatedTo(), Term.relatedTo(filter.relatedTo())));
      }
      if (filter.type() != Transaction.Type.TYPE_UNSPECIFIED) {
        Kind kind = Kind.valueOf(filter.type().name());
        if (Term.isIndexed(kind)) {
          indexes.add(having(Term.kind(kind)));
        }
      }
      if (lastInTime >= 0) {
        indexes.add(orBetween(1, lastInTime, Term.DATED));
      }
    }
    if (chains != null) {
      indexes.add(chains);
    }
  }

  /** Returns null unless the filter names a few accounts, all of which the caller covers. */
  private @Nullable Candidates chains() {
    List<Head> heads = new ArrayList<>();
    String prefix = filter.accountPrefix();
    if (!filter.accountId().isEmpty()) {
      Stream.ofNullable(view.heads().find(filter.accountId())).forEach(heads::add);
    } else if (!prefix.isEmpty() && caller.covers(prefix)) {
      view.heads().scan(prefix, "", head -> heads.add(head) && heads.size() <= MOST_CHAINS);
    } else {
      return null;
    }
    return heads.size() > MOST_CHAINS
        ? null
        : Candidates.anyOf(
            heads.stream().map(head -> Candidates.along(view, head, isFalling)).toList(),
            isFalling);
  }

  private Candidates orBetween(long low, long high, Term term) {
    return Candidates.anyOf(
        List.of(Candidates.between(low, high, isFalling), having(term)), isFalling);
  }

  private Candidates having(Term term) {
    Postings postings = view.postings(term, isFalling);
    open.add(postings);
    return postings::from;
  }

  private long lastBefore(long micros) {
    if (micros == Long.MIN_VALUE || micros == Long.MAX_VALUE) {
      return micros < 0 ? 0 : view.sequence();
    }
    return view.journal().lastBefore(micros);
  }

  @Override
  public void close() {
    open.forEach(Postings::close);
  }
}
