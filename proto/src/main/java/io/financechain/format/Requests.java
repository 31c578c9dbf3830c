package io.financechain.format;

import io.financechain.v1.AccountSettings;
import io.financechain.v1.Condition;
import io.financechain.v1.HoldTerms;
import io.financechain.v1.LedgerSettings;
import io.financechain.v1.Leg;
import io.financechain.v1.RefundTerms;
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
      case WITHDRAW, TRANSFER, FALLBACK_TRANSFER -> legs(transaction, Set.of(), request);
      case REVERSE -> request.setReverses(transaction.getReverses());
      case REVERSE_REST ->
          request.setType(Transaction.Type.REVERSE).setReverses(transaction.getReverses());
      case REFUND -> refund(transaction.getRefund(), request);
      case PLACE_HOLD -> placedHold(transaction.getHold(), request);
      case CAPTURE_HOLD, PARTIAL_CAPTURE -> capture(transaction, request);
      case ADJUST_HOLD -> adjustment(transaction, request);
      case UPDATE_LEDGER -> ledgerSettings(transaction, request);
      case RELEASE_HOLD, EXPIRE_HOLD -> holdId(transaction, request);
      case OPEN_ACCOUNT -> openedAccount(transaction, request);
      case UPDATE_ACCOUNT, RECOVER_OWNER_KEY -> changedSettings(transaction, request);
      case DEFINE_ASSET -> request.setAsset(transaction.getAsset());
      case SEAL -> {}
      case TYPE_UNSPECIFIED, UNRECOGNIZED ->
          throw new IllegalArgumentException("the transaction's type is unknown");
    }
    transaction
        .getConditionsList()
        .forEach(condition -> request.addConditions(shortest(condition)));
    if (transaction.hasGroup()) {
      request.setGroup(transaction.getGroup());
    }
    if (transaction.hasEffectiveAt()) {
      request.setEffectiveAt(transaction.getEffectiveAt());
    }
    return request.build();
  }

  private static void legs(
      Transaction transaction, Set<String> given, Transaction.Builder request) {
    for (Leg leg :
        transaction.getAskedLegsCount() > 0
            ? transaction.getAskedLegsList()
            : transaction.getLegsList()) {
      Leg.Builder asked = leg.toBuilder().clearExternal().setAmount(shortest(leg.getAmount()));
      String assetField = Given.legAsset(request.getLegsCount());
      if (given.contains(assetField) && !leg.getAsset().isEmpty()) {
        request.addGivenFields(assetField);
      } else {
        asked.clearAsset();
      }
      request.addLegs(asked);
    }
  }

  private static void refund(RefundTerms refund, Transaction.Builder request) {
    request.setRefund(
        RefundTerms.newBuilder()
            .setSequence(refund.getSequence())
            .addAllAmounts(refund.getAmountsList().stream().map(Requests::shortest).toList()));
  }

  private static void adjustment(Transaction transaction, Transaction.Builder request) {
    holdId(transaction, request);
    HoldTerms.Builder after = HoldTerms.newBuilder();
    if (transaction.getGivenFieldsList().contains(Given.HOLD_AMOUNT)) {
      after.setAmount(shortest(transaction.getHoldAfter().getAmount()));
      request.addGivenFields(Given.HOLD_AMOUNT);
    }
    if (transaction.getGivenFieldsList().contains(Given.HOLD_EXPIRY)) {
      after.setExpiresIn(transaction.getHoldAfter().getExpiresIn());
      request.addGivenFields(Given.HOLD_EXPIRY);
    }
    request.setHoldAfter(after);
  }

  private static void ledgerSettings(Transaction transaction, Transaction.Builder request) {
    LedgerSettings.Builder settings = LedgerSettings.newBuilder();
    if (transaction.getGivenFieldsList().contains(Given.STRICT)) {
      settings.setStrict(transaction.getLedgerSettings().getStrict());
      request.addGivenFields(Given.STRICT);
    }
    if (transaction.getGivenFieldsList().contains(Given.CLOSED_BEFORE)) {
      settings.setClosedBefore(transaction.getLedgerSettings().getClosedBefore());
      request.addGivenFields(Given.CLOSED_BEFORE);
    }
    request.setLedgerSettings(settings);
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

  private static Condition.Builder shortest(Condition condition) {
    Condition.Builder shortened = condition.toBuilder();
    if (condition.hasMinAvailable()) {
      shortened.setMinAvailable(shortest(condition.getMinAvailable()));
    }
    if (condition.hasMaxBalance()) {
      shortened.setMaxBalance(shortest(condition.getMaxBalance()));
    }
    return shortened;
  }

  /** Drops zeros that change nothing, so that "010.50" is "10.5" and "0.00" is "0". */
  private static String shortest(String amount) {
    if (amount.startsWith("-") && !amount.startsWith("--")) {
      String size = shortest(amount.substring(1));
      return size.equals("0") ? size : "-" + size;
    }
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
