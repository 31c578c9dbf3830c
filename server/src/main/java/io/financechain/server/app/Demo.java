package io.financechain.server.app;

import io.financechain.client.AccountOptions;
import io.financechain.client.LedgerClient;
import io.financechain.client.Leg;
import io.financechain.client.Write;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Random;

/**
 * Fills a ledger with a month of a small marketplace, by way of a clock that starts a month ago.
 */
public final class Demo implements InstantSource {
  private static final int DAYS = 30;
  private static final int BUYERS = 6;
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
        sell(ledger, day % 9 == 0 && order == 0);
      }
      if (day % 7 == 0) {
        payOut(ledger);
      }
    }
    behind = Duration.ZERO;
    topUp(ledger, 1);
    ledger.submit(
        Write.placeHold("buyer:1", ESCROW, new BigDecimal("64.90"), Duration.ofDays(7))
            .metadata(Map.of("item", "Atlas")));
  }

  /** The price is held at the order, captured at delivery, and then shared out. */
  private void sell(LedgerClient ledger, boolean refunded) {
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
    long payment = ledger.submit(Write.captureHold(hold, price).metadata(order)).sequence();
    ledger.submit(
        refunded
            ? Write.reverse(payment)
                .metadata(Map.of("order", Integer.toString(orders), "reason", "Arrived damaged"))
            : Write.post(
                    List.of(
                        Leg.transfer(ESCROW, ware.seller(), price.subtract(fee)),
                        Leg.transfer(ESCROW, FEES, fee),
                        Leg.deposit("points:" + number, price.setScale(0, RoundingMode.DOWN))))
                .metadata(order));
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
