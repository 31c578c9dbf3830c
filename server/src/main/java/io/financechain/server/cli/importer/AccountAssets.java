package io.financechain.server.cli.importer;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Finds the assets in which rows were posted, since a receipt does not say. */
final class AccountAssets {
  private static final int MAX_ACCOUNTS = 200_000;

  private final Lookups lookups;
  private final Map<String, String> assets = new HashMap<>();

  AccountAssets(Lookups lookups) {
    this.lookups = lookups;
  }

  /** Takes a payment that has just opened its destination. */
  void opened(Payment payment) {
    String asset =
        payment.asset().isEmpty() && payment.origin().isEmpty()
            ? lookups.defaultAsset()
            : known(payment);
    if (!asset.isEmpty()) {
      assets.put(payment.destination(), asset);
    }
  }

  /** Returns the asset of each payment, or empty where the token may not find it out. */
  List<String> of(List<Payment> payments) {
    Set<String> wanted = new LinkedHashSet<>();
    payments.stream()
        .filter(payment -> known(payment).isEmpty())
        .forEach(payment -> wanted.addAll(payment.accounts()));
    lookups
        .accounts(wanted)
        .forEach((id, found) -> found.ifPresent(account -> assets.put(id, account.asset())));
    List<String> found = payments.stream().map(this::knownOrDefault).toList();
    if (assets.size() > MAX_ACCOUNTS) {
      assets.clear();
    }
    return found;
  }

  private String knownOrDefault(Payment payment) {
    String asset = known(payment);
    return asset.isEmpty()
            && lookups.mayRead()
            && payment.accounts().stream().allMatch(lookups::covers)
        ? lookups.defaultAsset()
        : asset;
  }

  private String known(Payment payment) {
    return payment.asset().isEmpty()
        ? assets.getOrDefault(payment.origin(), assets.getOrDefault(payment.destination(), ""))
        : payment.asset();
  }
}
