package io.financechain.server.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.google.protobuf.Message;
import com.google.protobuf.util.Timestamps;
import io.financechain.server.Items;
import io.financechain.server.ManualClock;
import io.financechain.server.TestServer;
import io.financechain.server.json.Json;
import io.financechain.v1.Account;
import io.financechain.v1.AccountHead;
import io.financechain.v1.BatchItem;
import io.financechain.v1.BatchResult;
import io.financechain.v1.Receipt;
import io.financechain.v1.Transaction;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/**
 * What concurrent callers asked and were told, and the check that one sequential ledger explains
 * it.
 */
final class History {
  private final ManualClock clock;
  private final List<Call> calls = new ArrayList<>();
  private final List<BatchItem> sent = new ArrayList<>();
  private final List<Long> holds = new ArrayList<>(List.of(1L));
  private long ticks;
  private long acknowledged;

  /**
   * A moment in real time: its order, the clock, and the highest sequence that any caller had seen.
   */
  record Moment(long tick, long clockMicros, long acknowledged) {}

  /** A list of accounts, or a batch or single write with its results. */
  private record Call(
      Moment began,
      Moment ended,
      List<BatchItem> items,
      List<BatchResult> results,
      List<String> accounts) {}

  History(ManualClock clock) {
    this.clock = clock;
  }

  static String keyOf(BatchItem item) {
    Message request = Items.request(item);
    return (String)
        request.getField(request.getDescriptorForType().findFieldByName("idempotency_key"));
  }

  synchronized Moment begin(List<BatchItem> items) {
    sent.addAll(items);
    return now();
  }

  synchronized void wrote(Moment began, List<BatchItem> items, List<BatchResult> results) {
    for (int i = 0; i < items.size(); i++) {
      acknowledged = Math.max(acknowledged, results.get(i).getReceipt().getSequence());
      if (items.get(i).hasPlaceHold() && results.get(i).hasReceipt()) {
        holds.add(results.get(i).getReceipt().getSequence());
      }
    }
    calls.add(new Call(began, now(), items, results, null));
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
    calls.add(new Call(began, now(), List.of(), List.of(), lines));
  }

  synchronized long acknowledged() {
    return acknowledged;
  }

  synchronized BatchItem recentWrite(Random random) {
    return sent.isEmpty() ? null : sent.get(Math.max(0, sent.size() - 1 - random.nextInt(30)));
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
                result.hasReceipt() ? item.getWriteCase().name() : TestServer.outcome(result)));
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
    Map<Long, Map.Entry<BatchItem, Receipt>> accepted = new HashMap<>();
    forEachWrite(
        (item, result) -> {
          if (isNew(result)) {
            assertThat(
                    accepted.put(
                        result.getReceipt().getSequence(), Map.entry(item, result.getReceipt())))
                .isNull();
          }
        });
    List<Model> states = new ArrayList<>(List.of(new Model()));
    for (Transaction transaction : journal) {
      Model before = states.get(states.size() - 1);
      long time = Timestamps.toMicros(transaction.getTime());
      if (transaction.getType() == Transaction.Type.EXPIRE_HOLD) {
        states.add(before.afterExpiry(transaction.getHold().getHoldId(), time));
        continue;
      }
      Map.Entry<BatchItem, Receipt> write = accepted.remove(transaction.getSequence());
      Model after = before.after(write.getKey(), time);
      for (AccountHead head : write.getValue().getAccountsList()) {
        Model.Purse purse = after.accounts.get(head.getAccountId());
        assertThat(head.getBalance())
            .as("the balance after %s", transaction)
            .isEqualTo(after.print(purse, purse.balance()));
      }
      states.add(after);
    }
    assertThat(accepted).as("acknowledged writes that the journal lacks").isEmpty();
    return states;
  }

  private static void checkList(Call call, List<Model> states, long latest) {
    assertThat(states.subList((int) call.began().acknowledged(), (int) latest + 1))
        .as("a state that shows %s, with no hold that was due", call.accounts())
        .anyMatch(
            state ->
                state.describe().equals(call.accounts())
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
        assertThat(result.getReceipt().getSequence())
            .isGreaterThan(position)
            .isLessThanOrEqualTo(latest);
        position = result.getReceipt().getSequence();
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
    return Stream.of(call.began(), call.ended())
        .anyMatch(
            moment ->
                catchThrowable(() -> state.after(item, moment.clockMicros())) instanceof Model.No no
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
          if (!keyOf(item).isEmpty() && !isFromKey(result)) {
            assertThat(first.put(item, result)).as("an earlier decision of %s", item).isNull();
            assertThat(
                    TestServer.outcome(result).equals("INVALID_AMOUNT")
                        ? null
                        : owners.put(keyOf(item), item))
                .isNull();
          }
        });
    forEachWrite(
        (item, result) -> {
          if (TestServer.outcome(result).equals("IDEMPOTENCY_KEY_REUSED")) {
            assertThat(owners.get(keyOf(item))).isNotNull().isNotEqualTo(item);
          } else if (isFromKey(result)) {
            assertThat(result.getReceipt().toBuilder().clearReplayed().build())
                .isEqualTo(first.get(item).getReceipt());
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
        return result.getReceipt().getSequence();
      }
    }
    return Long.MAX_VALUE;
  }

  private static boolean isNew(BatchResult result) {
    return result.hasReceipt() && !result.getReceipt().getReplayed();
  }

  private static boolean isFromKey(BatchResult result) {
    return result.hasReceipt()
        ? result.getReceipt().getReplayed()
        : Json.print(result).matches(".*(\"replayed\"|IDEMPOTENCY_KEY_REUSED).*");
  }

  private Moment now() {
    return new Moment(ticks++, Timestamps.toMicros(clock.timestamp()), acknowledged);
  }
}
