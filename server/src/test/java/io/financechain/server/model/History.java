package io.financechain.server.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.google.common.collect.Iterables;
import com.google.common.collect.Streams;
import com.google.protobuf.Message;
import com.google.protobuf.util.Timestamps;
import io.financechain.server.Items;
import io.financechain.server.ManualClock;
import io.financechain.server.TestServer;
import io.financechain.server.json.Json;
import io.financechain.server.refusal.Statuses;
import io.financechain.v1.Account;
import io.financechain.v1.BatchItem;
import io.financechain.v1.BatchResult;
import io.financechain.v1.Leg;
import io.financechain.v1.Receipt;
import io.financechain.v1.Transaction;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.LongStream;

/**
 * What concurrent callers asked and were told, and the check that one sequential ledger explains
 * it.
 */
final class History {
  /** The clock moves by multiples of this. */
  static final long CLOCK_STEP_MICROS = 500_000;

  private final ManualClock clock;
  private final List<Call> calls = new ArrayList<>();
  private final List<BatchItem> sent = new ArrayList<>();
  private final List<Long> holds = new ArrayList<>(List.of(1L));
  private final List<Payment> payments = new ArrayList<>(List.of(new Payment(1, 1)));
  private long ticks;
  private long acknowledged;

  /**
   * A moment in real time: its order, the clock, and the highest sequence that any caller had seen.
   */
  record Moment(long tick, long clockMicros, long acknowledged) {}

  /** A transaction, and about how many legs it has. */
  record Payment(long sequence, int legs) {}

  /** A list of accounts, a preview, or a batch or single write with its results. */
  private record Call(
      Moment began,
      Moment ended,
      List<BatchItem> items,
      List<BatchResult> results,
      List<String> accounts,
      Preview preview) {}

  private record Preview(BatchItem group, BatchResult result) {}

  History(ManualClock clock) {
    this.clock = clock;
  }

  static String keyOf(BatchItem item) {
    Message request = Items.request(Items.parts(item).get(0));
    return (String)
        request.getField(request.getDescriptorForType().findFieldByName("idempotency_key"));
  }

  synchronized Moment begin(List<BatchItem> items) {
    sent.addAll(items);
    return now();
  }

  synchronized void wrote(Moment began, List<BatchItem> items, List<BatchResult> results) {
    for (int i = 0; i < items.size(); i++) {
      List<Receipt> receipts = TestServer.receipts(results.get(i));
      for (int j = 0; j < receipts.size(); j++) {
        note(Items.parts(items.get(i)).get(j), receipts.get(j));
      }
    }
    calls.add(new Call(began, now(), items, results, null, null));
  }

  private void note(BatchItem item, Receipt receipt) {
    acknowledged = Math.max(acknowledged, receipt.getSequence());
    if (item.hasPlaceHold()) {
      holds.add(receipt.getSequence());
    }
    if (item.hasPost() || item.hasTransfer() || item.hasDeposit() || item.hasCaptureHold()) {
      int legs =
          receipt.getLegsCount() > 0
              ? receipt.getLegsCount()
              : Math.max(1, item.getPost().getLegsCount());
      payments.add(new Payment(receipt.getSequence(), legs));
    }
  }

  synchronized void previewed(Moment began, BatchItem item, BatchResult preview) {
    calls.add(
        new Call(
            began,
            now(),
            List.of(),
            List.of(),
            null,
            new Preview(Items.atomic(Items.parts(item)), preview)));
  }

  synchronized void listed(Moment began, List<Account> accounts) {
    List<String> lines =
        accounts.stream()
            .map(
                a ->
                    String.join(
                        " ",
                        a.getAccountId(),
                        a.getAsset(),
                        a.getBalance(),
                        a.getHeld(),
                        a.getOverdraftLimit(),
                        a.getStatus().name()))
            .toList();
    calls.add(new Call(began, now(), List.of(), List.of(), lines, null));
  }

  long clockMicros() {
    return Timestamps.toMicros(clock.timestamp());
  }

  synchronized long acknowledged() {
    return acknowledged;
  }

  synchronized BatchItem recentWrite(Random random) {
    return sent.isEmpty() ? null : sent.get(Math.max(0, sent.size() - 1 - random.nextInt(30)));
  }

  synchronized Payment recentPayment(Random random) {
    return payments.get(Math.max(0, payments.size() - 1 - random.nextInt(4)));
  }

  synchronized long recentHold(Random random) {
    return random.nextInt(6) == 0
        ? acknowledged + 1 + random.nextInt(2)
        : holds.get(Math.max(0, holds.size() - 1 - random.nextInt(5)));
  }

  /** Returns the kinds of write that were accepted, and the reasons for which others were not. */
  Set<String> outcomes() {
    Set<String> outcomes = new HashSet<>();
    forEachWrite(
        (item, result) ->
            outcomes.add(
                result.hasError()
                    ? Statuses.reason(result.getError()).name()
                    : item.getWriteCase().name()));
    return outcomes;
  }

  /** Checks the history against the journal, and returns the model's last state. */
  Model check(List<Transaction> journal) {
    List<Model> states = replay(journal);
    for (Call call : calls) {
      long latest = journal.size();
      for (Call later : calls) {
        if (later.began().tick() > call.ended().tick()) {
          latest = Math.min(latest, firstSequence(later.results()) - 1);
        }
      }
      if (call.accounts() != null) {
        checkList(call, states, latest);
      } else if (call.preview() != null) {
        checkPreview(call, states, latest);
      } else {
        checkWrites(call, states, latest);
      }
    }
    checkKeys();
    return states.get(journal.size());
  }

  /**
   * Every transaction is a due expiry, or one accepted write that the model accepts with the same
   * balances.
   */
  private List<Model> replay(List<Transaction> journal) {
    Map<Long, Map.Entry<BatchItem, List<Receipt>>> accepted = new HashMap<>();
    forEachWrite(
        (item, result) -> {
          if (isNew(result)) {
            List<Receipt> receipts = TestServer.receipts(result);
            assertThat(accepted.put(receipts.get(0).getSequence(), Map.entry(item, receipts)))
                .isNull();
          }
        });
    List<Model> states = new ArrayList<>(List.of(new Model()));
    while (states.size() <= journal.size()) {
      Transaction first = journal.get(states.size() - 1);
      Model before = states.get(states.size() - 1);
      long time = Timestamps.toMicros(first.getTime());
      if (first.getType() == Transaction.Type.EXPIRE_HOLD) {
        states.add(before.afterExpiry(first.getHold().getHoldId(), time));
        continue;
      }
      Map.Entry<BatchItem, List<Receipt>> write = accepted.remove(first.getSequence());
      Iterator<Receipt> receipts = write.getValue().iterator();
      for (Model after : before.after(write.getKey(), time)) {
        Transaction transaction = journal.get(states.size() - 1);
        Receipt receipt = receipts.next();
        assertThat(receipt.getSequence()).isEqualTo(transaction.getSequence());
        assertThat(transaction.getTime()).isEqualTo(first.getTime());
        assertThat(plain(transaction.getLegsList()))
            .as("the legs of %s", transaction)
            .isEqualTo(plain(after.lastLegs()));
        assertThat(explains(after, receipt)).as("%s, for %s", receipt, transaction).isTrue();
        states.add(after);
      }
    }
    assertThat(accepted).as("acknowledged writes that the journal lacks").isEmpty();
    return states;
  }

  private static boolean explains(Model after, Receipt receipt) {
    List<String> heads =
        after.touched.stream()
            .map(
                id ->
                    id
                        + " "
                        + after.print(after.accounts.get(id), after.accounts.get(id).balance())
                        + " "
                        + after.heights.get(id))
            .toList();
    return heads.equals(
            receipt.getAccountsList().stream()
                .map(head -> head.getAccountId() + " " + head.getBalance() + " " + head.getHeight())
                .toList())
        && (receipt.getLegsCount() == 0
            || plain(receipt.getLegsList()).equals(plain(after.lastLegs())));
  }

  private static List<String> plain(List<Leg> legs) {
    return legs.stream()
        .map(
            leg ->
                leg.getOrigin()
                    + ">"
                    + leg.getDestination()
                    + " "
                    + new BigDecimal(leg.getAmount()).stripTrailingZeros())
        .toList();
  }

  /** A preview is what the model would do at some point during its call. */
  private static void checkPreview(Call call, List<Model> states, long latest) {
    BatchItem group = call.preview().group();
    BatchResult result = call.preview().result();
    List<Receipt> receipts = TestServer.receipts(result);
    assertThat(states.subList((int) call.began().acknowledged(), (int) latest + 1))
        .as("a state in which %s gives %s", group, result)
        .anyMatch(
            state -> {
              if (result.hasError()) {
                return refuses(state, group, call, TestServer.outcome(result));
              }
              long time = Timestamps.toMicros(receipts.get(0).getTime());
              return !state.isInsideGroup
                  && catchThrowable(() -> state.after(group, time)) == null
                  && Streams.zip(
                          state.after(group, time).stream(), receipts.stream(), History::explains)
                      .allMatch(fits -> fits);
            });
  }

  private static void checkList(Call call, List<Model> states, long latest) {
    assertThat(states.subList((int) call.began().acknowledged(), (int) latest + 1))
        .as("a state that shows %s, with no hold that was due", call.accounts())
        .anyMatch(
            state ->
                !state.isInsideGroup
                    && state.describe().equals(call.accounts())
                    && state.openHolds.values().stream()
                        .allMatch(hold -> hold.expiresMicros() > call.began().clockMicros()));
  }

  /**
   * Each item lies after all that came before it, and each refusal is the model's at some point in
   * between.
   */
  private static void checkWrites(Call call, List<Model> states, long latest) {
    long position = call.began().acknowledged();
    for (int i = 0; i < call.items().size(); i++) {
      BatchItem item = call.items().get(i);
      BatchResult result = call.results().get(i);
      if (isNew(result)) {
        assertThat(TestServer.receipts(result).get(0).getSequence()).isGreaterThan(position);
        position = Iterables.getLast(TestServer.receipts(result)).getSequence();
        assertThat(position).isLessThanOrEqualTo(latest);
      } else if (!isFromKey(result)) {
        long end =
            Math.min(latest, firstSequence(call.results().subList(i, call.results().size())) - 1);
        while (position <= end
            && !refuses(states.get((int) position), item, call, TestServer.outcome(result))) {
          position++;
        }
        assertThat(position)
            .as("a point at which %s gets %s", item, result)
            .isLessThanOrEqualTo(end);
      }
    }
  }

  private static boolean refuses(Model state, BatchItem item, Call call, String reason) {
    return !state.isInsideGroup
        && LongStream.iterate(
                call.began().clockMicros(),
                time -> time <= call.ended().clockMicros(),
                time -> time + CLOCK_STEP_MICROS)
            .anyMatch(
                time ->
                    catchThrowable(() -> state.after(item, time)) instanceof Model.No no
                        && no.getMessage().equals(reason));
  }

  /**
   * A key has one first outcome, but for wrong amounts; its repeats get that, and other requests
   * are refused.
   */
  private void checkKeys() {
    Map<BatchItem, BatchResult> first = new HashMap<>();
    Map<String, BatchItem> owners = new HashMap<>();
    forEachWrite(
        (item, result) -> {
          if (!keyOf(item).isEmpty()
              && !isFromKey(result)
              && !TestServer.outcome(result).startsWith("INVALID_REQUEST")) {
            assertThat(first.put(item, result)).as("an earlier decision of %s", item).isNull();
            assertThat(
                    TestServer.outcome(result).startsWith("INVALID_AMOUNT")
                        ? null
                        : owners.put(keyOf(item), item))
                .isNull();
          }
        });
    forEachWrite(
        (item, result) -> {
          if (TestServer.outcome(result).startsWith("IDEMPOTENCY_KEY_REUSED")) {
            assertThat(owners.get(keyOf(item))).isNotNull().isNotEqualTo(item);
          } else if (isFromKey(result)) {
            assertThat(
                    TestServer.receipts(result).stream()
                        .map(one -> one.toBuilder().clearReplayed().build())
                        .toList())
                .isEqualTo(TestServer.receipts(first.get(item)));
            assertThat(result.getError().getMessage())
                .isEqualTo(first.get(item).getError().getMessage());
          }
        });
  }

  private void forEachWrite(BiConsumer<BatchItem, BatchResult> action) {
    for (Call call : calls) {
      for (int i = 0; i < call.items().size(); i++) {
        action.accept(call.items().get(i), call.results().get(i));
      }
    }
  }

  private static long firstSequence(List<BatchResult> results) {
    for (BatchResult result : results) {
      if (isNew(result)) {
        return TestServer.receipts(result).get(0).getSequence();
      }
    }
    return Long.MAX_VALUE;
  }

  private static boolean isNew(BatchResult result) {
    return !result.hasError() && !isFromKey(result);
  }

  private static boolean isFromKey(BatchResult result) {
    return !result.hasError()
        ? TestServer.receipts(result).get(0).getReplayed()
        : Json.print(result).matches(".*(\"replayed\"|IDEMPOTENCY_KEY_REUSED).*");
  }

  private Moment now() {
    return new Moment(ticks++, clockMicros(), acknowledged);
  }
}
