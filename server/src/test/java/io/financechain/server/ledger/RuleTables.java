package io.financechain.server.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import io.financechain.format.Micros;
import io.financechain.server.Items;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.wire.ApiWrites;
import io.financechain.v1.AccountStatus;
import io.financechain.v1.BatchItem;
import io.financechain.v1.Leg;
import io.financechain.v1.UpdateLedgerRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;

/**
 * Each table is a ledger: request, outcome, and the accounts that changed, as balance or
 * balance/held. An accepted row starts with its sequence. A ladder of refusals mends one fault a
 * row.
 *
 * <p>A word with = adds a field to the request, or with a dot in its name a condition. An amount of
 * - is left out. In a leg, a+b falls back on b, ~ is up_to and ! is external.
 */
final class RuleTables {
  private RuleTables() {}

  static void check(String table) {
    MemoryLedger ledger = new MemoryLedger();
    for (String row : table.lines().toList()) {
      List<String> cells = Splitter.on('|').trimResults().splitToList(row);
      List<String> words = new ArrayList<>(Splitter.on(' ').splitToList(cells.get(0)));
      if (words.get(0).equals("wait")) {
        ledger.nowMicros += Long.parseLong(words.get(1));
        continue;
      }
      int length =
          Character.isDigit(row.charAt(0))
              ? Integer.parseInt(words.remove(0))
              : ledger.journal.size();
      List<String> before = balances(ledger);
      Refusal refusal = ledger.run(write(words));
      List<String> changed = balances(ledger);
      changed.removeAll(before);
      assertThat(refusal != null ? refusal.reason().name() : String.join(" ", changed))
          .as(row)
          .isEqualTo(cells.get(1));
      assertThat(ledger.journal).as(row).hasSize(length);
    }
  }

  private static List<String> balances(MemoryLedger ledger) {
    return ledger.heads.values().stream()
        .map(
            head ->
                head.id()
                    + "="
                    + head.asset().print(head.balance())
                    + (head.held().isZero() ? "" : "/" + head.asset().print(head.held())))
        .collect(Collectors.toCollection(ArrayList::new));
  }

  private static Write write(List<String> all) {
    List<String> words =
        all.stream()
            .filter(word -> !word.contains("="))
            .map(word -> word.equals("-") ? "" : word)
            .toList();
    IntFunction<String> word = i -> i < words.size() ? words.get(i) : "";
    String first = word.apply(1);
    String second = word.apply(2);
    String third = word.apply(3);
    if (words.get(0).equals("expire")) {
      return Write.of(new Request.ExpireHold(Long.parseLong(first)));
    }
    BatchItem item =
        switch (words.get(0)) {
          case "deposit" -> Items.deposit(first, second, third);
          case "withdraw" -> Items.withdraw(first, second);
          case "transfer" -> Items.transfer(first, second, third);
          case "post" ->
              Items.post(words.stream().skip(1).map(RuleTables::leg).toArray(Leg[]::new));
          case "reverse" -> Items.reverse(Long.parseLong(first));
          case "hold" ->
              words.size() > 4
                  ? Items.hold(first, second, third, Long.parseLong(words.get(4)))
                  : Items.hold(first, second, third);
          case "capture" -> Items.capture(Long.parseLong(first), second);
          case "refund" ->
              Items.refund(Long.parseLong(first), words.stream().skip(2).toArray(String[]::new));
          case "adjust" -> Items.adjust(Long.parseLong(first), second, Long.parseLong("0" + third));
          case "ledger" ->
              BatchItem.newBuilder()
                  .setUpdateLedger(UpdateLedgerRequest.getDefaultInstance())
                  .build();
          case "release" -> Items.release(Long.parseLong(first));
          case "open" -> Items.open(first, second, third);
          case "status" -> Items.status(first, AccountStatus.valueOf(second));
          case "limit" -> Items.update(first, "overdraft_limit", second);
          case "define" -> Items.define(first, Integer.parseInt(second));
          default -> throw new IllegalArgumentException(words.get(0));
        };
    for (String option : all) {
      item =
          option.contains("=")
              ? with(item, option.split("=", 2)[0], option.split("=", 2)[1])
              : item;
    }
    return (Write) new ApiWrites("", "").of(item).submission();
  }

  private static BatchItem with(BatchItem item, String name, String value) {
    if (name.contains(".")) {
      return Items.onlyIf(item, name.split("\\.", 2)[0], name.split("\\.", 2)[1], value);
    }
    return switch (name) {
      case "else" -> Items.fallingBack(item, value.split(",", -1));
      case "closed_before" -> Items.with(item, name, Micros.toTimestamp(Long.parseLong(value)));
      default -> Items.with(item, name, Boolean.parseBoolean(value));
    };
  }

  private static Leg leg(String text) {
    String[] parts = text.replaceAll("[~!]", "").split("[>:]", -1);
    List<String> origins = Splitter.on('+').splitToList(parts[0]);
    return Items.leg(origins.get(0), parts[1], parts[2]).toBuilder()
        .addAllFallbackOrigins(origins.subList(1, origins.size()))
        .setUpTo(text.contains("~"))
        .setExternal(text.contains("!"))
        .build();
  }
}
