package io.financechain.server.rpc;

import static java.util.Objects.requireNonNull;

import io.financechain.format.Proposals;
import io.financechain.server.engine.Ledgers;
import io.financechain.server.engine.Outcome;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.refusal.Statuses;
import io.financechain.v1.BatchItem;
import io.financechain.v1.BatchRequest;
import io.financechain.v1.BatchResponse;
import io.financechain.v1.BatchResult;
import io.financechain.v1.Header;
import io.financechain.v1.Receipt;
import io.financechain.v1.Transaction;
import io.grpc.protobuf.StatusProto;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Sends writes to their ledger, one or many at a time. */
final class Writes {
  private final Ledgers ledgers;

  Writes(Ledgers ledgers) {
    this.ledgers = ledgers;
  }

  CompletableFuture<Receipt> one(BatchItem.Builder write) {
    BatchItem item = write.build();
    return one(Target.of(item), proposal(item));
  }

  CompletableFuture<Receipt> one(Target target, Transaction proposal) {
    return ledgers
        .call(
            target.ledger(),
            engine -> {
              Ledgers.requireId(engine.header(), target.expectedLedgerId());
              return engine.submit(List.of(proposal));
            })
        .thenApply(outcomes -> receipt(outcomes.get(0)));
  }

  CompletableFuture<BatchResponse> batch(BatchRequest request) {
    BatchLimits.checkCounts(request);
    return ledgers.call(
        request.getLedger(),
        engine -> {
          Ledgers.requireId(engine.header(), request.getExpectedLedgerId());
          List<Transaction> proposals = new ArrayList<>(request.getItemsCount());
          Map<Integer, Outcome> unsent = new HashMap<>();
          for (int i = 0; i < request.getItemsCount(); i++) {
            try {
              checkTarget(Target.of(request.getItems(i)), request, engine.header());
              proposals.add(proposal(request.getItems(i)));
            } catch (RefusalException e) {
              unsent.put(i, new Outcome.Refused(e.refusal(), false));
            }
          }
          return BatchLimits.checkReply(engine, proposals, unsent.size())
              .thenCompose(fits -> engine.submit(proposals))
              .thenApply(outcomes -> response(outcomes, unsent));
        });
  }

  private static void checkTarget(Target item, BatchRequest batch, Header header) {
    if (!item.ledger().isEmpty()
        && !item.ledger().equals(Ledgers.nameOrDefault(batch.getLedger()))) {
      throw RefusalException.invalid("an item's ledger must be empty or that of its batch");
    }
    Ledgers.requireId(header, item.expectedLedgerId());
  }

  private static Transaction proposal(BatchItem item) {
    try {
      return Proposals.of(item).build();
    } catch (IllegalArgumentException e) {
      throw RefusalException.invalid(requireNonNull(e.getMessage()));
    }
  }

  private static Receipt receipt(Outcome outcome) {
    if (outcome instanceof Outcome.Refused refused) {
      throw StatusProto.toStatusRuntimeException(
          Statuses.of(refused.refusal(), refused.replayed()));
    }
    return ((Outcome.Accepted) outcome).receipt();
  }

  private static BatchResponse response(List<Outcome> sent, Map<Integer, Outcome> unsent) {
    BatchResponse.Builder response = BatchResponse.newBuilder();
    Iterator<Outcome> next = sent.iterator();
    for (int i = 0; i < sent.size() + unsent.size(); i++) {
      Outcome outcome = unsent.containsKey(i) ? unsent.get(i) : next.next();
      BatchResult.Builder result = BatchResult.newBuilder();
      if (outcome instanceof Outcome.Refused refused) {
        result.setError(BatchLimits.shortened(Statuses.of(refused.refusal(), refused.replayed())));
      } else {
        result.setReceipt(receipt(outcome));
      }
      response.addResults(result);
    }
    return response.build();
  }
}
