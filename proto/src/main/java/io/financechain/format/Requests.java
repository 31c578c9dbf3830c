package io.financechain.format;

import io.financechain.v1.AccountSettings;
import io.financechain.v1.HoldTerms;
import io.financechain.v1.Leg;
import io.financechain.v1.Transaction;
import java.util.List;
import java.util.Set;

/** Finds, in a transaction, the request that made it. */
public final class Requests {
  private Requests() {}

  /**
   * Returns the proposal behind a transaction, without actor and signatures, and with amounts in
   * their shortest form. Given a proposal, it returns that one in the same form.
   */
  public static Transaction behind(Transaction transaction) {
    Transaction.Builder request =
        Transaction.newBuilder()
            .setTypeValue(transaction.getTypeValue())
            .setKeyNamespace(transaction.getKeyNamespace())
            .setIdempotencyKey(transaction.getIdempotencyKey())
            .putAllMetadata(transaction.getMetadataMap());
    switch (transaction.getType()) {
      case DEPOSIT, POST ->
          legs(transaction, Set.copyOf(transaction.getGivenFieldsList()), request);
      case WITHDRAW, TRANSFER -> legs(transaction, Set.of(), request);
      case REVERSE -> request.setReverses(transaction.getReverses());
      case PLACE_HOLD -> placedHold(transaction.getHold(), request);
      case CAPTURE_HOLD -> capture(transaction, request);
      case RELEASE_HOLD, EXPIRE_HOLD -> holdId(transaction, request);
      case OPEN_ACCOUNT -> openedAccount(transaction, request);
      case UPDATE_ACCOUNT, RECOVER_OWNER_KEY -> changedSettings(transaction, request);
      case DEFINE_ASSET -> request.setAsset(transaction.getAsset());
      case TYPE_UNSPECIFIED, UNRECOGNIZED ->
          throw new IllegalArgumentException("the transaction's type is unknown");
    }
    return request.build();
  }

  private static void legs(
      Transaction transaction, Set<String> given, Transaction.Builder request) {
    for (Leg leg : transaction.getLegsList()) {
      Leg.Builder asked = leg.toBuilder().setAmount(shortest(leg.getAmount()));
      String assetField = Given.legAsset(request.getLegsCount());
      if (given.contains(assetField) && !leg.getAsset().isEmpty()) {
        request.addGivenFields(assetField);
      } else {
        asked.clearAsset();
      }
      request.addLegs(asked);
    }
  }

  private static void placedHold(HoldTerms hold, Transaction.Builder request) {
    request.setHold(
        hold.toBuilder()
            .clearHoldId()
            .clearAsset()
            .clearExpiresAt()
            .setAmount(shortest(hold.getAmount())));
  }

  private static void capture(Transaction transaction, Transaction.Builder request) {
    holdId(transaction, request);
    if (transaction.getGivenFieldsList().contains(Given.CAPTURE_AMOUNT)
        && transaction.getLegsCount() > 0) {
      request.addLegs(Leg.newBuilder().setAmount(shortest(transaction.getLegs(0).getAmount())));
      request.addGivenFields(Given.CAPTURE_AMOUNT);
    }
  }

  private static void holdId(Transaction transaction, Transaction.Builder request) {
    request.setHold(HoldTerms.newBuilder().setHoldId(transaction.getHold().getHoldId()));
  }

  private static void openedAccount(Transaction transaction, Transaction.Builder request) {
    AccountSettings.Builder account = transaction.getAccount().toBuilder().clearStatus();
    if (transaction.getGivenFieldsList().contains(Given.ASSET) && !account.getAsset().isEmpty()) {
      request.addGivenFields(Given.ASSET);
    } else {
      account.clearAsset();
    }
    request.setAccount(account.setOverdraftLimit(shortest(account.getOverdraftLimit())));
  }

  private static void changedSettings(Transaction transaction, Transaction.Builder request) {
    List<String> given =
        Given.SETTINGS.stream().filter(transaction.getGivenFieldsList()::contains).toList();
    AccountSettings after = transaction.getAccount();
    AccountSettings.Builder account =
        Given.copy(given, after, AccountSettings.newBuilder().setAccountId(after.getAccountId()));
    request.setAccount(account.setOverdraftLimit(shortest(account.getOverdraftLimit())));
    request.addAllGivenFields(given);
  }

  /** Drops zeros that change nothing, so that "010.50" is "10.5" and "0.00" is "0". */
  private static String shortest(String amount) {
    int start = 0;
    int end = amount.length();
    int point = amount.indexOf('.');
    if (point >= 0) {
      while (amount.charAt(end - 1) == '0') {
        end--;
      }
      if (end == point + 1) {
        end = point;
      }
    }
    int lastWholeDigit = (point < 0 ? end : point) - 1;
    while (start < lastWholeDigit && amount.charAt(start) == '0') {
      start++;
    }
    return amount.substring(start, end);
  }
}
