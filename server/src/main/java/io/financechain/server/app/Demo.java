package io.financechain.server.app;

import io.financechain.client.AccountOptions;
import io.financechain.client.LedgerClient;
import io.financechain.client.Leg;
import io.financechain.client.Receipt;
import io.financechain.client.Write;
import io.financechain.v1.AccountStatus;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;

/**
 * Fills a ledger with six weeks of a small marketplace, by way of a clock that starts that long
 * ago.
 */
public final class Demo implements InstantSource {
  private static final int DAYS = 42;
  private static final int BUYERS = 6;
  private static final int DAMAGED = 0;
  private static final int LATE = 4;
  private static final String ESCROW = "platform:escrow";
  private static final String FEES = "platform:fees";
  private static final BigDecimal FEE_RATE = new BigDecimal("0.08");

  private static final List<Ware> WARES =
      List.of(
          new Ware("seller:bakery", "Sourdough loaf", "8.50"),
              new Ware("seller:bakery", "Birthday cake", "42.00"),
          new Ware("seller:books", "Atlas", "64.90"),
              new Ware("seller:books", "Paperback", "12.99"),
          new Ware("seller:plants", "Fig tree", "89.00"),
              new Ware("seller:plants", "Basil", "4.25"));

  private final Random random = new Random(1);
  private volatile Duration behind = Duration.ofDays(DAYS);
  private int orders;
  private int payouts;

  private record Ware(String seller, String name, String price) {}

  @Override
  public Instant instant() {
    return Instant.now().minus(behind);
  }

  /** Once it returns, the clock is right. */
  public void fill(LedgerClient ledger) {
    ledger.defineAsset("POINTS", 0);
    for (String seller : WARES.stream().map(Ware::seller).distinct().toList()) {
      ledger.openAccount(seller, AccountOptions.none().metadata(Map.of("payout", "weekly")));
    }
    for (int buyer = 1; buyer <= BUYERS; buyer++) {
      topUp(ledger, buyer);
      ledger.openAccount("points:" + buyer, AccountOptions.none().asset("POINTS"));
    }
    for (int day = 1; day < DAYS; day++) {
      for (int order = 0; order < 3; order++) {
        behind =
            Duration.ofDays(DAYS - day).minusHours(6L * order).minusMinutes(random.nextInt(300));
        sell(ledger, order == 0 ? day % 9 : -1);
      }
      if (day % 7 == 0) {
        payOut(ledger);
      }
    }
    behind = Duration.ZERO;
    orderInParts(ledger);
    keepTheBooks(ledger);
    topUp(ledger, 1);
    ledger.submit(
        Write.placeHold("buyer:1", ESCROW, new BigDecimal("64.90"), Duration.ofDays(7))
            .metadata(Map.of("item", "Atlas")));
    ledger.seal();
  }

  /** The price is held at the order. At delivery it is captured and shared out, in one group. */
  private void sell(LedgerClient ledger, int mishap) {
    int number = 1 + random.nextInt(BUYERS);
    String buyer = "buyer:" + number;
    Ware ware = WARES.get(random.nextInt(WARES.size()));
    BigDecimal price = new BigDecimal(ware.price());
    BigDecimal fee = price.multiply(FEE_RATE).setScale(2, RoundingMode.HALF_EVEN);
    Map<String, String> order = Map.of("order", Integer.toString(++orders), "item", ware.name());
    if (ledger.balance(buyer).available().compareTo(price) < 0) {
      topUp(ledger, number);
    }
    long hold =
        ledger
            .submit(
                Write.placeHold(buyer, ESCROW, price, Duration.ofDays(7))
                    .key("order-" + orders)
                    .metadata(order))
            .sequence();
    Write capture = Write.captureHold(hold, price).metadata(order);
    if (mishap == DAMAGED) {
      ledger.submit(
          Write.reverse(ledger.submit(capture).sequence())
              .metadata(order)
              .metadata(Map.of("reason", "Arrived damaged")));
      return;
    }
    Write shares =
        Write.post(
                List.of(
                    Leg.transfer(ESCROW, ware.seller(), price.subtract(fee)),
                    Leg.transfer(ESCROW, FEES, fee),
                    Leg.deposit("points:" + number, price.setScale(0, RoundingMode.DOWN))))
            .metadata(order);
    List<Receipt> paid = ledger.atomic("delivery-" + orders, List.of(capture, shares));
    if (mishap == LATE) {
      ledger.atomic(
          Stream.of(
                  Write.refund(
                      paid.get(1).sequence(),
                      List.of(BigDecimal.ONE, BigDecimal.ZERO, BigDecimal.ZERO)),
                  Write.refund(paid.get(0).sequence(), List.of(BigDecimal.ONE)))
              .map(refund -> refund.metadata(order).metadata(Map.of("reason", "Arrived late")))
              .toList());
    }
  }

  /** One order with a long story. */
  private static void orderInParts(LedgerClient ledger) {
    Map<String, String> order = Map.of("order", "1000", "item", "A garden");
    topUp(ledger, 2);
    long hold =
        ledger
            .submit(
                Write.placeHold("buyer:2", "seller:plants", new BigDecimal("120"))
                    .key("order-1000")
                    .metadata(order))
            .sequence();
    ledger.submit(Write.adjustHold(hold, new BigDecimal("150")).metadata(order));
    long first =
        ledger
            .submit(Write.captureHold(hold, new BigDecimal("89")).keepingOpen().metadata(order))
            .sequence();
    ledger.submit(Write.captureHold(hold, new BigDecimal("42.50")).metadata(order));
    ledger.submit(Write.refund(first, List.of(new BigDecimal("20"))).metadata(order));
    ledger.submit(Write.reverse(first).metadata(order));
  }

  private void keepTheBooks(LedgerClient ledger) {
    Instant month =
        YearMonth.from(instant().atOffset(ZoneOffset.UTC))
            .atDay(1)
            .atStartOfDay(ZoneOffset.UTC)
            .toInstant();
    ledger.submit(
        Write.withdraw(FEES, new BigDecimal("12"))
            .effectiveAt(month.minus(Duration.ofDays(1)))
            .metadata(Map.of("reason", "Last month's bank charges")));
    ledger.submit(Write.closeBefore(month));
    ledger.updateAccount("buyer:6", AccountOptions.none().status(AccountStatus.FROZEN));
  }

  private void payOut(LedgerClient ledger) {
    List<Leg> legs =
        ledger
            .accounts("seller:")
            .map(seller -> Leg.withdraw(seller.id(), seller.balance()))
            .toList();
    ledger.submit(
        Write.post(legs).key("payout-" + ++payouts).metadata(Map.of("reason", "Weekly payout")));
  }

  private static void topUp(LedgerClient ledger, int buyer) {
    ledger.submit(
        Write.deposit("buyer:" + buyer, new BigDecimal("200")).metadata(Map.of("source", "Card")));
  }
}
