package io.financechain.server.query;

import static io.financechain.v1.ErrorReason.ACCOUNT_NOT_FOUND;

import io.financechain.format.Covered;
import io.financechain.format.Seals;
import io.financechain.format.SigningKey;
import io.financechain.server.access.Caller;
import io.financechain.server.ledger.Kind;
import io.financechain.server.ledger.chain.Head;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.View;
import io.financechain.server.store.index.Postings;
import io.financechain.server.store.index.Term;
import io.financechain.v1.BalanceProof;
import io.financechain.v1.LedgerSeal;
import io.financechain.v1.ListSealsRequest;
import io.financechain.v1.ListSealsResponse;
import io.financechain.v1.ProveBalanceRequest;
import io.financechain.v1.Transaction;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Reads seals.
 *
 * @param totalsArePublic whether a token that is limited to some accounts sees their totals
 */
public record SealQueries(boolean totalsArePublic) {
  public ListSealsResponse list(View view, Caller caller, ListSealsRequest request) {
    boolean isFalling = request.getNewestFirst();
    Page<LedgerSeal> page =
        new Page<>(view, request.getPageSize(), request.getPageToken(), "seals", isFalling);
    scan(
        view,
        page.startOr(isFalling ? view.sequence() : 1),
        isFalling,
        seal -> page.add(Seals.of(seenBy(caller, seal)), seal.getSequence()));
    return ListSealsResponse.newBuilder()
        .addAllSeals(page.rows())
        .setNextPageToken(page.nextToken())
        .build();
  }

  /** Returns the last seal up to a sequence, or null. */
  public static @Nullable Transaction latest(View view, long upTo) {
    List<Transaction> found = new ArrayList<>(1);
    scan(view, upTo, true, seal -> !found.add(seal));
    return found.isEmpty() ? null : found.get(0);
  }

  /** Returns all of a balance's proof but for its path in the seal, or refuses the request. */
  public BalanceProof withoutPath(
      View view, Caller caller, ProveBalanceRequest request, SigningKey key) {
    Head head = AccountQueries.require(view, caller, request.getAccountId());
    long size = ProofQueries.treeSize(view, "size", request.getSize());
    Transaction seal = require(view, request.getSeal(), size);
    Chain chain = new Chain(view, head);
    long height =
        chain.lastHeight((sequence, time) -> sequence <= seal.getSeal().getAsOfSequence());
    if (height == 0) {
      throw RefusalException.ofAccount(
          ACCOUNT_NOT_FOUND,
          head.id(),
          "was opened after the seal of transaction " + seal.getSequence());
    }

    BalanceProof.Builder proof =
        BalanceProof.newBuilder()
            .setBlock(Covered.sealedBlock(chain.block(height)))
            .setSeal(seenBy(caller, seal))
            .setSealProof(ProofQueries.inclusion(view, seal.getSequence(), size))
            .setHeader(view.header());
    if (request.getSize() == 0) {
      proof.setCheckpoint(ProofQueries.treeHead(view).sign(key));
    }
    return proof.build();
  }

  private static Transaction require(View view, long sequence, long size) {
    if (sequence == 0) {
      Transaction latest = latest(view, size);
      if (latest == null) {
        throw RefusalException.invalid(
            "the ledger's first "
                + size
                + " transactions have no seal; an admin makes one with Seal");
      }
      return latest;
    }
    Transaction seal = sequence > size ? null : view.journal().find(sequence);
    if (seal == null || !seal.hasSeal()) {
      throw RefusalException.invalid(
          "seal must be the sequence of a seal among the first %s transactions, but is %s"
              .formatted(size, sequence));
    }
    return seal;
  }

  private Transaction seenBy(Caller caller, Transaction seal) {
    return caller.isLimited() && !totalsArePublic
        ? seal.toBuilder().clearSealTotals().build()
        : seal;
  }

  /** Visits the seals from a sequence on, while the visitor returns true. */
  private static void scan(
      View view, long from, boolean isFalling, Predicate<Transaction> visitor) {
    try (Postings candidates = view.postings(Term.kind(Kind.SEAL), isFalling)) {
      for (long next = from; next >= 1 && next <= view.sequence(); next += isFalling ? -1 : 1) {
        next = candidates.from(next);
        Transaction found = view.journal().find(next);
        if (found == null || (found.hasSeal() && !visitor.test(found))) {
          return;
        }
      }
    }
  }
}
