package io.financechain.server.api.grpc;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import io.financechain.format.Proposals;
import io.financechain.server.access.Caller;
import io.financechain.server.access.Scope;
import io.financechain.server.api.limits.Buffers;
import io.financechain.server.api.limits.WriteRates;
import io.financechain.server.api.metrics.Meters;
import io.financechain.server.engine.Ledgers;
import io.financechain.server.engine.Outcome;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.refusal.Statuses;
import io.financechain.server.wire.Wire;
import io.financechain.v1.BatchItem;
import io.financechain.v1.BatchRequest;
import io.financechain.v1.BatchResponse;
import io.financechain.v1.BatchResult;
import io.financechain.v1.Header;
import io.financechain.v1.Transaction;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Sends writes to their ledger, one or many at a time, and gives the encoded reply. */
final class Writes {
  private static final int USUAL_RESULT_BYTES = 200;

  private final Ledgers ledgers;
  private final WriteRates rates;
  private final Meters meters;

  Writes(Ledgers ledgers, WriteRates rates, Meters meters) {
    this.rates = rates;
    this.meters = meters;
    this.ledgers = ledgers;
  }

  CompletableFuture<ByteString> one(Caller caller, BatchItem item, Buffers.Share memory) {
    if (item.hasReverse()) {
      memory.take(BatchLimits.LARGEST_RECEIPT_BYTES);
    }
    return one(caller, Target.of(item), proposal(item));
  }

  CompletableFuture<ByteString> one(Caller caller, Target target, Transaction.Builder write) {
    Transaction proposal = by(caller, write);
    return ledgers
        .call(
            target.ledger(),
            engine -> {
              Ledgers.requireId(engine.header(), target.expectedLedgerId());
              return withinRate(caller, 1, () -> engine.submit(caller, List.of(proposal)));
            })
        .thenApply(outcomes -> receipt(outcomes.get(0)));
  }

  CompletableFuture<ByteString> batch(Caller caller, BatchRequest request, Buffers.Share memory) {
    if (!caller.scopes().contains(Scope.DEPOSIT) && !caller.scopes().contains(Scope.ADMIN)) {
      caller.require(Scope.WRITE, "writing");
    }
    BatchLimits.checkCounts(request);
    Target target = new Target(request.getLedger(), request.getExpectedLedgerId());
    // Nothing below keeps the request: the collector would copy its many objects again and again.
    List<Item> items = new ArrayList<>(request.getItemsCount());
    request.getItemsList().forEach(item -> items.add(Item.of(caller, item, target)));
    return ledgers.call(
        target.ledger(),
        engine -> {
          Ledgers.requireId(engine.header(), target.expectedLedgerId());
          List<Transaction> proposals = new ArrayList<>(items.size());
          Map<Integer, Outcome> unsent = new HashMap<>();
          for (int i = 0; i < items.size(); i++) {
            try {
              proposals.add(items.get(i).proposalFor(engine.header()));
            } catch (RefusalException e) {
              unsent.put(i, new Outcome.Refused(e.refusal(), false));
            }
          }
          return withinRate(
                  caller,
                  items.size(),
                  () ->
                      BatchLimits.checkReply(engine, caller, proposals, unsent.size())
                          .thenAccept(memory::take)
                          .thenCompose(
                              fits ->
                                  engine.submit(
                                      caller,
                                      proposals,
                                      () -> {
                                        items.clear();
                                        proposals.clear();
                                      })))
              .thenApply(outcomes -> response(outcomes, unsent));
        });
  }

  /**
   * Only the server that runs a write comes here, so a forwarded one counts once. A call that fails
   * as a whole counts for nothing.
   */
  private CompletableFuture<List<Outcome>> withinRate(
      Caller caller, int writes, Supplier<CompletableFuture<List<Outcome>>> submit) {
    if (caller.rate() == null) {
      return submit.get();
    }
    rates.charge(caller, writes);
    return submit
        .get()
        .whenComplete(
            (outcomes, failure) -> {
              if (failure != null) {
                rates.refund(caller, writes);
              }
            });
  }

  /** An item of a batch, which gives its proposal or throws its refusal. */
  private interface Item {
    Transaction proposalFor(Header header);

    static Item of(Caller caller, BatchItem item, Target batch) {
      Target target = Target.of(item);
      try {
        if (!target.ledger().isEmpty()
            && !target.ledger().equals(Ledgers.nameOrDefault(batch.ledger()))) {
          throw RefusalException.invalid("an item's ledger must be empty or that of its batch");
        }
        Transaction proposal = by(caller, proposal(item));
        String expectedId = target.expectedLedgerId();
        return header -> {
          Ledgers.requireId(header, expectedId);
          return proposal;
        };
      } catch (RefusalException e) {
        return header -> {
          throw e;
        };
      }
    }
  }

  private static Transaction by(Caller caller, Transaction.Builder proposal) {
    return proposal.setActor(caller.name()).setKeyNamespace(caller.namespace()).build();
  }

  private static Transaction.Builder proposal(BatchItem item) {
    try {
      return Proposals.of(item);
    } catch (IllegalArgumentException e) {
      throw RefusalException.invalid(requireNonNull(e.getMessage()));
    }
  }

  private static ByteString receipt(Outcome outcome) {
    if (outcome instanceof Outcome.Refused refused) {
      throw new RefusalException(refused.refusal(), refused.replayed());
    }
    return UnsafeByteOperations.unsafeWrap(((Outcome.Accepted) outcome).receipt());
  }

  private ByteString response(List<Outcome> sent, Map<Integer, Outcome> unsent) {
    Wire out = new Wire(USUAL_RESULT_BYTES * (sent.size() + unsent.size()));
    Iterator<Outcome> next = sent.iterator();
    int accepted = 0;
    for (int i = 0; i < sent.size() + unsent.size(); i++) {
      Outcome outcome = !unsent.isEmpty() && unsent.containsKey(i) ? unsent.get(i) : next.next();
      int start = out.begin(BatchResponse.RESULTS_FIELD_NUMBER);
      if (outcome instanceof Outcome.Refused refused) {
        meters.batchItemsEnded(refused.refusal().reason().name(), 1);
        out.message(
            BatchResult.ERROR_FIELD_NUMBER,
            BatchLimits.shortened(Statuses.of(refused.refusal(), refused.replayed()))
                .toByteArray());
      } else {
        accepted++;
        out.message(BatchResult.RECEIPT_FIELD_NUMBER, ((Outcome.Accepted) outcome).receipt());
      }
      out.end(start);
    }
    meters.batchItemsEnded("OK", accepted);
    return out.finish();
  }
}
