package io.financechain.server.api.grpc;

import static io.financechain.server.Items.deposit;
import static io.financechain.server.Items.hold;
import static io.financechain.server.Items.keyed;
import static io.financechain.server.Items.transfer;
import static io.financechain.server.Items.with;
import static io.financechain.server.Items.withdraw;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import io.financechain.server.Items;
import io.financechain.server.engine.Ledgers;
import io.financechain.server.fuzz.Target;
import io.financechain.server.ledger.MemoryLedger;
import io.financechain.server.ledger.Submission;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.wire.ApiWrite;
import io.financechain.server.wire.ApiWrites;
import io.financechain.v1.BatchItem;
import io.financechain.v1.BatchRequest;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The bytes of a batch give the writes that protobuf's own parser gives, or both refuse them. */
public final class BatchBytesTarget implements Target {
  private static final ApiWrites CALLER = new ApiWrites("actor", "namespace");

  @Override
  public List<byte[]> seeds() {
    BatchItem noted = with(transfer("a", "e\u0301", "1"), "metadata", Map.of("a", "1", "b", ""));
    return Stream.of(
            List.of(keyed("k", deposit("a", "1", "USD")), with(withdraw("a", "2"), "asset", "EUR")),
            List.of(
                noted,
                hold("a", "b", "1", 5),
                Items.atomic(Items.upTo(noted), Items.refund(1, "2"))),
            List.of(with(with(noted, "ledger", "x"), "expected_ledger_id", "y")))
        .map(items -> BatchRequest.newBuilder().addAllItems(items).setLedger("x").build())
        .map(BatchRequest::toByteArray)
        .toList();
  }

  @Override
  public boolean takes(byte[] input) {
    BatchRequest expected;
    try {
      expected = BatchRequest.parseFrom(input);
    } catch (InvalidProtocolBufferException e) {
      assertThatThrownBy(() -> new BatchItems(CALLER, EncodedBatch.parse(input)))
          .isInstanceOf(RefusalException.class);
      return false;
    }
    if (expected.getItemsCount() > 1000) {
      return false;
    }
    if (!expected.getUnknownFields().asMap().isEmpty()) {
      assertThatThrownBy(() -> EncodedBatch.parse(input)).isInstanceOf(RefusalException.class);
      return false;
    }
    EncodedBatch batch = EncodedBatch.parse(input);
    Map<Integer, Refusal> unsent = new HashMap<>();
    List<Submission> writes = new BatchItems(CALLER, batch).writesFor(MemoryLedger.HEADER, unsent);

    assertThat(batch.ledger()).isEqualTo(expected.getLedger());
    assertThat(batch.expectedLedgerId()).isEqualTo(expected.getExpectedLedgerId());
    assertThat(writes.size() + unsent.size()).isEqualTo(expected.getItemsCount());
    // Protobuf forgets an unknown field in a map's entry, or in a part that a later one replaces.
    assertThat(writes)
        .isEqualTo(
            IntStream.range(0, expected.getItemsCount())
                .filter(
                    i ->
                        !unsent.containsKey(i)
                            || !unsent.get(i).message().contains("does not know"))
                .mapToObj(expected::getItems)
                .flatMap(item -> sent(item, batch))
                .toList());
    return true;
  }

  private static boolean hasUnknownField(Object value) {
    if (value instanceof List<?> values) {
      return values.stream().anyMatch(BatchBytesTarget::hasUnknownField);
    }
    return value instanceof Message message
        && (!message.getUnknownFields().asMap().isEmpty()
            || hasUnknownField(List.copyOf(message.getAllFields().values())));
  }

  private static Stream<Submission> sent(BatchItem item, EncodedBatch batch) {
    if (hasUnknownField(item)) {
      return Stream.empty();
    }
    try {
      ApiWrite read = CALLER.of(item);
      Ledgers.requireId(MemoryLedger.HEADER, read.expectedLedgerId());
      return read.ledger().isEmpty() || read.ledger().equals(Ledgers.nameOrDefault(batch.ledger()))
          ? Stream.of(read.submission())
          : Stream.empty();
    } catch (RefusalException e) {
      return Stream.empty();
    }
  }
}
