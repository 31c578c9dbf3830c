package io.financechain.server.query;

import io.financechain.format.Proposals;
import io.financechain.server.access.Caller;
import io.financechain.server.ledger.Names;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.View;
import io.financechain.v1.GetTrialBalanceRequest;
import io.financechain.v1.GetTrialBalanceResponse;
import io.financechain.v1.TrialBalanceRow;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Makes a page of GetTrialBalance. The journal up to a sequence never changes, so its steps and all
 * later pages agree, whatever views they have.
 *
 * <p>A token has that sequence, the name at which its tally starts, and the name of the next row.
 */
public final class TrialBalancePage implements LongQuery<GetTrialBalanceResponse> {
  /** After so many, which read about 2 GB, it gives an empty page that says how far it is. */
  private static final int MOST_STEPS = 1024;

  private static final HexFormat HEX = HexFormat.of();
  private static final Pattern POSITION =
      Pattern.compile("([0-9]{1,18}) ((?:[0-9a-f]{2}){0,255}) ((?:[0-9a-f]{2}){0,255})");

  private final Tallies tallies;
  private final Page<TrialBalanceRow> page;
  private final Tallies.Key key;
  private final Tally tally;
  private final byte[] from;
  private int steps;
  private int percentDone = 100;

  public TrialBalancePage(
      View view, Caller caller, GetTrialBalanceRequest request, Tallies tallies) {
    String prefix = Proposals.accountId(request.getPrefix());
    Names.checkLength("prefix", prefix);
    if (request.getDepth() < 0) {
      throw RefusalException.invalid("depth must be 0 or more, but is " + request.getDepth());
    }
    Period period =
        Period.of(
            request.hasStartTime() ? request.getStartTime() : null,
            request.hasEndTime() ? request.getEndTime() : null);
    long at = request.hasAt() ? Times.floor("at", request.getAt()) : Long.MAX_VALUE;
    this.tallies = tallies;
    this.page =
        new Page<>(
            view,
            request.getPageSize(),
            request.getPageToken(),
            "trial balance",
            prefix,
            request.getDepth(),
            period,
            at);
    Matcher position =
        POSITION.matcher(
            page.start().isEmpty() ? position(knownAt(view, at), "", "") : page.start());
    if (!position.matches() || Long.parseLong(position.group(1)) > view.sequence()) {
      throw Page.badToken();
    }
    Tally.Scope scope =
        new Tally.Scope(
            view.header().getLedgerId(),
            AccountQueries.narrowed(prefix, caller),
            request.getDepth(),
            period,
            Long.parseLong(position.group(1)));
    this.from = HEX.parseHex(position.group(3));
    Tally kept = tallies.find(new Tallies.Key(scope, position.group(2)));
    this.key = new Tallies.Key(scope, position.group(kept != null ? 2 : 3));
    this.tally = kept != null ? kept : new Tally(scope, from);
  }

  @Override
  public boolean step(View view) {
    if (tally.step(view, tallies.stepBytes(), tallies.use(key, tally))) {
      fill();
      return true;
    }
    if (++steps < MOST_STEPS) {
      return false;
    }
    percentDone = Math.min(99, tally.percentDone());
    page.stopAt(position(key.first(), from));
    return true;
  }

  @Override
  public GetTrialBalanceResponse result() {
    return GetTrialBalanceResponse.newBuilder()
        .addAllRows(page.rows())
        .setNextPageToken(page.nextToken())
        .setSequence(key.scope().sequence())
        .setPercentDone(percentDone)
        .build();
  }

  private void fill() {
    byte[] rest =
        tally.rowsFrom(from, (row, name) -> page.addAt(row, () -> position(key.first(), name)));
    if (page.nextToken().isEmpty()) {
      tallies.drop(key);
    }
    if (rest != null) {
      page.stopAt(position(HEX.formatHex(rest), rest));
    }
  }

  private String position(String tallyStart, byte[] next) {
    return position(key.scope().sequence(), tallyStart, HEX.formatHex(next));
  }

  private static String position(long sequence, String tallyStart, String next) {
    return sequence + " " + tallyStart + " " + next;
  }

  private static long knownAt(View view, long at) {
    return at == Long.MAX_VALUE ? view.sequence() : view.journal().lastBefore(at + 1);
  }
}
