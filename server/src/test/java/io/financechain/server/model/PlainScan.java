package io.financechain.server.model;

import com.google.common.base.Splitter;
import com.google.common.collect.Lists;
import com.google.protobuf.Timestamp;
import com.google.protobuf.util.Timestamps;
import io.financechain.v1.Account;
import io.financechain.v1.GetBalanceRequest;
import io.financechain.v1.GetTrialBalanceRequest;
import io.financechain.v1.Leg;
import io.financechain.v1.ListAccountsRequest;
import io.financechain.v1.ListTransactionsRequest;
import io.financechain.v1.Transaction;
import io.financechain.v1.TrialBalanceRow;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Answers searches and reports by going through a whole journal. It is written from the API's
 * description, and shares no code with the server.
 *
 * @param covered the prefixes of the caller's token; one that is empty covers all
 */
record PlainScan(List<Transaction> journal, List<String> covered) {
  List<Long> search(ListTransactionsRequest asked) {
    List<Long> found =
        journal.stream()
            .filter(one -> named(one).anyMatch(this::covers) || covered.contains(""))
            .filter(
                one -> !asked.hasAccountId() || onChain(one).anyMatch(asked.getAccountId()::equals))
            .filter(
                one ->
                    asked.getAccountPrefix().isEmpty()
                        || onChain(one).anyMatch(id -> id.startsWith(asked.getAccountPrefix())))
            .filter(one -> asked.getTypeValue() == 0 || asked.getType() == one.getType())
            .filter(one -> isInTime(asked.getEffective() ? date(one) : one.getTime(), asked))
            .filter(one -> hasAmount(one, asked))
            .filter(
                one ->
                    one.getMetadataMap().entrySet().containsAll(asked.getMetadataMap().entrySet()))
            .filter(one -> !asked.hasRelatedTo() || relatives(one).contains(asked.getRelatedTo()))
            .map(Transaction::getSequence)
            .toList();
    return asked.getNewestFirst() ? Lists.reverse(found) : found;
  }

  List<Account> search(List<Account> all, ListAccountsRequest asked) {
    return all.stream()
        .filter(
            one -> covers(one.getAccountId()) && one.getAccountId().startsWith(asked.getPrefix()))
        .filter(one -> asked.getAsset().isEmpty() || asked.getAsset().equals(one.getAsset()))
        .filter(one -> asked.getStatusValue() == 0 || asked.getStatus() == one.getStatus())
        .filter(
            one ->
                one.getAccountMetadataMap()
                    .entrySet()
                    .containsAll(asked.getMetadataMap().entrySet()))
        .toList();
  }

  BigDecimal booked(GetBalanceRequest asked) {
    BigDecimal balance = BigDecimal.ZERO;
    for (Transaction one : journal) {
      boolean counts =
          !isBefore(asked.getEffectiveAt(), date(one))
              && !(asked.hasAt() && isBefore(asked.getAt(), one.getTime()));
      for (Leg leg : counts ? one.getLegsList() : List.<Leg>of()) {
        BigDecimal amount = new BigDecimal(leg.getAmount());
        balance = leg.getOrigin().equals(asked.getAccountId()) ? balance.subtract(amount) : balance;
        balance = leg.getDestination().equals(asked.getAccountId()) ? balance.add(amount) : balance;
      }
    }
    return balance;
  }

  List<TrialBalanceRow> trialBalance(GetTrialBalanceRequest asked) {
    Map<String, BigDecimal[]> sums = new TreeMap<>();
    for (Transaction one : journal) {
      if ((asked.hasAt() && isBefore(asked.getAt(), one.getTime()))
          || (asked.hasEndTime() && !isBefore(date(one), asked.getEndTime()))) {
        continue;
      }
      boolean opens = asked.hasStartTime() && isBefore(date(one), asked.getStartTime());
      for (Leg leg : one.getLegsList()) {
        BigDecimal amount = new BigDecimal(leg.getAmount());
        add(sums, asked, leg.getOrigin(), leg, opens ? 0 : 1, opens ? amount.negate() : amount);
        add(sums, asked, leg.getDestination(), leg, opens ? 0 : 2, amount);
      }
    }
    sums.values().removeIf(three -> Stream.of(three).allMatch(sum -> sum.signum() == 0));
    return sums.entrySet().stream().map(row -> row(row.getKey(), row.getValue())).toList();
  }

  private void add(
      Map<String, BigDecimal[]> sums,
      GetTrialBalanceRequest asked,
      String id,
      Leg leg,
      int column,
      BigDecimal amount) {
    if (covers(id) && id.startsWith(asked.getPrefix())) {
      String group =
          Splitter.on(':')
              .splitToStream(id)
              .limit(asked.getDepth() == 0 ? 99 : asked.getDepth())
              .collect(Collectors.joining(":"));
      BigDecimal zero = amount.subtract(amount);
      BigDecimal[] three =
          sums.computeIfAbsent(
              (id.isEmpty() ? "~" : group) + " " + leg.getAsset(),
              unused -> new BigDecimal[] {zero, zero, zero});
      three[column] = three[column].add(amount);
    }
  }

  private static TrialBalanceRow row(String name, BigDecimal[] sums) {
    List<String> parts = Splitter.on(' ').splitToList(name);
    return TrialBalanceRow.newBuilder()
        .setGroup(parts.get(0).replace("~", ""))
        .setExternal(name.startsWith("~"))
        .setAsset(parts.get(1))
        .setOpening(sums[0].toPlainString())
        .setDebits(sums[1].toPlainString())
        .setCredits(sums[2].toPlainString())
        .setClosing(sums[0].subtract(sums[1]).add(sums[2]).toPlainString())
        .build();
  }

  boolean covers(String id) {
    return covered.stream().anyMatch(id::startsWith);
  }

  private List<Long> relatives(Transaction one) {
    List<Long> relatives = new ArrayList<>(List.of(one.getSequence(), one.getHold().getHoldId()));
    for (long original : List.of(one.getReverses(), one.getRefund().getSequence())) {
      if (original != 0) {
        relatives.add(original);
        relatives.add(journal.get((int) original - 1).getHold().getHoldId());
      }
    }
    return relatives;
  }

  private static Stream<String> named(Transaction one) {
    return Stream.concat(onChain(one), Stream.of(one.getHold().getDestination()));
  }

  private static Stream<String> onChain(Transaction one) {
    return Stream.concat(
            one.getLegsList().stream()
                .flatMap(leg -> Stream.of(leg.getOrigin(), leg.getDestination())),
            Stream.of(one.getHold().getOrigin(), one.getAccount().getAccountId()))
        .filter(id -> !id.isEmpty());
  }

  private static boolean hasAmount(Transaction one, ListTransactionsRequest asked) {
    BigDecimal min = new BigDecimal(asked.hasMinAmount() ? asked.getMinAmount() : "0");
    BigDecimal max = new BigDecimal(asked.hasMaxAmount() ? asked.getMaxAmount() : "1e99");
    return (!asked.hasMinAmount() && !asked.hasMaxAmount())
        || Stream.concat(
                one.getLegsList().stream().map(Leg::getAmount),
                Stream.of(one.getHold().getAmount(), one.getHoldAfter().getAmount()))
            .filter(amount -> !amount.isEmpty())
            .map(BigDecimal::new)
            .anyMatch(amount -> amount.compareTo(min) >= 0 && amount.compareTo(max) <= 0);
  }

  private static boolean isInTime(Timestamp time, ListTransactionsRequest asked) {
    return !(asked.hasStartTime() && isBefore(time, asked.getStartTime()))
        && !(asked.hasEndTime() && !isBefore(time, asked.getEndTime()));
  }

  static Timestamp date(Transaction one) {
    return one.hasEffectiveAt() ? one.getEffectiveAt() : one.getTime();
  }

  private static boolean isBefore(Timestamp one, Timestamp other) {
    return Timestamps.compare(one, other) < 0;
  }
}
