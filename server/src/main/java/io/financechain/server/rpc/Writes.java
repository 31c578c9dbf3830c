package io.financechain.server.rpc;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.WireFormat;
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
import io.financechain.v1.Transaction;
import io.grpc.protobuf.StatusProto;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Sends writes to their ledger, one or many at a time, and gives the encoded reply. */
final class Writes {
  private final Ledgers ledgers;

  Writes(Ledgers ledgers) {
    this.ledgers = ledgers;
  }

  CompletableFuture<ByteString> one(BatchItem.Builder write) {
    BatchItem item = write.build();
    return one(Target.of(item), proposal(item));
  }

  CompletableFuture<ByteString> one(Target target, Transaction proposal) {
    return ledgers
        .call(
            target.ledger(),
            engine -> {
              Ledgers.requireId(engine.header(), target.expectedLedgerId());
              return engine.submit(List.of(proposal));
            })
        .thenApply(outcomes -> receipt(outcomes.get(0)));
  }

  CompletableFuture<ByteString> batch(BatchRequest request) {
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

  private static ByteString receipt(Outcome outcome) {
    if (outcome instanceof Outcome.Refused refused) {
      throw StatusProto.toStatusRuntimeException(
          Statuses.of(refused.refusal(), refused.replayed()));
    }
    return ((Outcome.Accepted) outcome).receipt();
  }

  private static ByteString response(List<Outcome> sent, Map<Integer, Outcome> unsent) {
    ByteString.Output response = ByteString.newOutput();
    CodedOutputStream out = CodedOutputStream.newInstance(response);
    Iterator<Outcome> next = sent.iterator();
    try {
      for (int i = 0; i < sent.size() + unsent.size(); i++) {
        writeResult(out, unsent.containsKey(i) ? unsent.get(i) : next.next());
      }
      out.flush();
    } catch (IOException e) {
      throw new UncheckedIOException("writing to memory cannot fail", e);
    }
    return response.toByteString();
  }

  private static void writeResult(CodedOutputStream out, Outcome outcome) throws IOException {
    if (outcome instanceof Outcome.Refused refused) {
      BatchResult.Builder result =
          BatchResult.newBuilder()
              .setError(BatchLimits.shortened(Statuses.of(refused.refusal(), refused.replayed())));
      out.writeMessage(BatchResponse.RESULTS_FIELD_NUMBER, result.build());
      return;
    }
    ByteString receipt = receipt(outcome);
    out.writeTag(BatchResponse.RESULTS_FIELD_NUMBER, WireFormat.WIRETYPE_LENGTH_DELIMITED);
    out.writeUInt32NoTag(
        CodedOutputStream.computeBytesSize(BatchResult.RECEIPT_FIELD_NUMBER, receipt));
    out.writeBytes(BatchResult.RECEIPT_FIELD_NUMBER, receipt);
  }
}
