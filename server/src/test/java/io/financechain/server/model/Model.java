package io.financechain.server.model;

import static io.financechain.v1.ErrorReason.ACCOUNT_CLOSED;
import static io.financechain.v1.ErrorReason.ACCOUNT_EXISTS;
import static io.financechain.v1.ErrorReason.ACCOUNT_FROZEN;
import static io.financechain.v1.ErrorReason.ACCOUNT_NOT_EMPTY;
import static io.financechain.v1.ErrorReason.ACCOUNT_NOT_FOUND;
import static io.financechain.v1.ErrorReason.ALREADY_REVERSED;
import static io.financechain.v1.ErrorReason.ASSET_EXISTS;
import static io.financechain.v1.ErrorReason.ASSET_MISMATCH;
import static io.financechain.v1.ErrorReason.ASSET_NOT_FOUND;
import static io.financechain.v1.ErrorReason.HOLD_NOT_FOUND;
import static io.financechain.v1.ErrorReason.HOLD_NOT_OPEN;
import static io.financechain.v1.ErrorReason.INSUFFICIENT_FUNDS;
import static io.financechain.v1.ErrorReason.INVALID_AMOUNT;
import static io.financechain.v1.ErrorReason.NOT_REVERSIBLE;
import static io.financechain.v1.ErrorReason.SAME_ACCOUNT;
import static io.financechain.v1.ErrorReason.TRANSACTION_NOT_FOUND;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.protobuf.util.Durations;
import io.financechain.server.Items;
import io.financechain.v1.AccountStatus;
import io.financechain.v1.BatchItem;
import io.financechain.v1.ErrorReason;
import io.financechain.v1.Leg;
import io.financechain.v1.OpenAccountRequest;
import io.financechain.v1.PlaceHoldRequest;
import io.financechain.v1.UpdateAccountRequest;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * A simple sequential ledger, written from the API's description and sharing no code with the
 * rules.
 */
final class Model {
  final Map<String, Purse> accounts = new TreeMap<>();
  final Map<Long, Promise> openHolds = new TreeMap<>();
  final Map<String, Integer> scales = new HashMap<>(Map.of("USD", 2, "JPY", 0));
  final Map<String, BigDecimal> netInflow = new TreeMap<>();
  private final Set<Long> holdIds = new HashSet<>();
  private final Set<Long> reversed = new HashSet<>();
  private final List<List<Leg>> journal = new ArrayList<>();

  record Purse(String asset, BigDecimal balance, BigDecimal limit, AccountStatus status) {
    Purse plus(BigDecimal amount) {
      return new Purse(asset, balance.add(amount), limit, status);
    }
  }

  record Promise(String origin, String destination, BigDecimal amount, long expiresMicros) {}

  /** The model says no. */
  static final class No extends RuntimeException {
    No(ErrorReason reason) {
      super(reason.name(), null, false, false);
    }
  }

  /** Returns the ledger after a write, or throws {@link No}. */
  Model after(BatchItem item, long nowMicros) {
    Model next = copy();
    next.journal.add(next.apply(item, nowMicros));
    return next;
  }

  Model afterExpiry(long holdId, long nowMicros) {
    Model next = copy();
    assertThat(next.openHolds.remove(holdId).expiresMicros()).isLessThanOrEqualTo(nowMicros);
    next.journal.add(List.of());
    return next;
  }

  BigDecimal held(String id) {
    return openHolds.values().stream()
        .filter(hold -> hold.origin().equals(id))
        .map(Promise::amount)
        .reduce(BigDecimal.ZERO, BigDecimal::add);
  }

  /** Returns the accounts as ListAccounts would show them. */
  List<String> describe() {
    List<String> lines = new ArrayList<>();
    accounts.forEach(
        (id, purse) ->
            lines.add(
                String.join(
                    " ",
                    id,
                    purse.asset(),
                    print(purse, purse.balance()),
                    print(purse, held(id)),
                    print(purse, purse.limit()),
                    purse.status().name())));
    return lines;
  }

  String print(Purse purse, BigDecimal amount) {
    return amount.setScale(scales.get(purse.asset()), RoundingMode.UNNECESSARY).toPlainString();
  }

  private List<Leg> apply(BatchItem item, long now) {
    return switch (item.getWriteCase()) {
      case DEPOSIT ->
          post(
              List.of(
                  Items.leg("", item.getDeposit().getDestination(), item.getDeposit().getAmount())
                      .toBuilder()
                      .setAsset(item.getDeposit().getAsset())
                      .build()));
      case WITHDRAW ->
          post(
              List.of(
                  Items.leg(item.getWithdraw().getOrigin(), "", item.getWithdraw().getAmount())));
      case TRANSFER ->
          post(
              List.of(
                  Items.leg(
                      item.getTransfer().getOrigin(),
                      item.getTransfer().getDestination(),
                      item.getTransfer().getAmount())));
      case POST -> post(item.getPost().getLegsList());
      case REVERSE -> reverse(item.getReverse().getSequence());
      case PLACE_HOLD -> place(item.getPlaceHold(), now);
      case CAPTURE_HOLD ->
          capture(end(item.getCaptureHold().getHoldId(), now), item.getCaptureHold().getAmount());
      case RELEASE_HOLD -> {
        end(item.getReleaseHold().getHoldId(), now);
        yield List.of();
      }
      case OPEN_ACCOUNT -> open(item.getOpenAccount());
      case UPDATE_ACCOUNT -> update(item.getUpdateAccount());
      case DEFINE_ASSET -> {
        require(
            scales.putIfAbsent(item.getDefineAsset().getCode(), item.getDefineAsset().getScale())
                == null,
            ASSET_EXISTS);
        yield List.of();
      }
      case WRITE_NOT_SET -> throw new IllegalArgumentException();
    };
  }

  private List<Leg> post(List<Leg> legs) {
    legs.forEach(
        leg ->
            require(
                leg.getAsset().isEmpty() || scales.containsKey(leg.getAsset()), ASSET_NOT_FOUND));
    legs.forEach(leg -> move(leg, allowed(leg, true)));
    return legs;
  }

  /** Returns the asset of a leg that may be made. */
  @CanIgnoreReturnValue
  private String allowed(Leg leg, boolean needsFunds) {
    Purse from = accounts.get(leg.getOrigin());
    Purse to = accounts.get(leg.getDestination());
    require(from != null || leg.getOrigin().isEmpty(), ACCOUNT_NOT_FOUND);
    String asset =
        !leg.getAsset().isEmpty()
            ? leg.getAsset()
            : from != null ? from.asset() : to != null ? to.asset() : "USD";
    require(
        (from == null || from.asset().equals(asset)) && (to == null || to.asset().equals(asset)),
        ASSET_MISMATCH);
    BigDecimal amount = amount(leg.getAmount(), asset);
    require(from == null || from.status() != AccountStatus.CLOSED, ACCOUNT_CLOSED);
    require(from == null || from.status() != AccountStatus.FROZEN, ACCOUNT_FROZEN);
    require(to == null || to.status() != AccountStatus.CLOSED, ACCOUNT_CLOSED);
    if (from != null && needsFunds && amount.signum() > 0) {
      require(
          from.balance()
                  .subtract(held(leg.getOrigin()))
                  .subtract(amount)
                  .compareTo(from.limit().negate())
              >= 0,
          INSUFFICIENT_FUNDS);
    }
    require(!leg.getOrigin().equals(leg.getDestination()), SAME_ACCOUNT);
    return asset;
  }

  private void move(Leg leg, String asset) {
    BigDecimal amount = new BigDecimal(leg.getAmount());
    if (leg.getOrigin().isEmpty()) {
      netInflow.merge(asset, amount, BigDecimal::add);
    } else {
      accounts.put(leg.getOrigin(), accounts.get(leg.getOrigin()).plus(amount.negate()));
    }
    if (leg.getDestination().isEmpty()) {
      netInflow.merge(asset, amount.negate(), BigDecimal::add);
    } else {
      Purse opened = new Purse(asset, BigDecimal.ZERO, BigDecimal.ZERO, AccountStatus.ACTIVE);
      accounts.put(
          leg.getDestination(), accounts.getOrDefault(leg.getDestination(), opened).plus(amount));
    }
  }

  private List<Leg> reverse(long sequence) {
    require(sequence <= journal.size(), TRANSACTION_NOT_FOUND);
    List<Leg> inverted = new ArrayList<>();
    journal
        .get((int) sequence - 1)
        .forEach(
            leg ->
                inverted.add(0, Items.leg(leg.getDestination(), leg.getOrigin(), leg.getAmount())));
    require(!inverted.isEmpty(), NOT_REVERSIBLE);
    require(reversed.add(sequence), ALREADY_REVERSED);
    return post(inverted);
  }

  private List<Leg> place(PlaceHoldRequest hold, long now) {
    allowed(Items.leg(hold.getOrigin(), hold.getDestination(), hold.getAmount()), true);
    long id = journal.size() + 1L;
    long expires =
        hold.hasExpiresIn() ? now + Durations.toMicros(hold.getExpiresIn()) : Long.MAX_VALUE;
    holdIds.add(id);
    openHolds.put(
        id,
        new Promise(
            hold.getOrigin(), hold.getDestination(), new BigDecimal(hold.getAmount()), expires));
    return List.of();
  }

  @CanIgnoreReturnValue
  private Promise end(long id, long now) {
    require(holdIds.contains(id), HOLD_NOT_FOUND);
    Promise hold = openHolds.remove(id);
    require(hold != null && now < hold.expiresMicros(), HOLD_NOT_OPEN);
    return hold;
  }

  private List<Leg> capture(Promise hold, String amount) {
    Leg leg =
        Items.leg(
            hold.origin(),
            hold.destination(),
            amount.isEmpty() ? hold.amount().toPlainString() : amount);
    String asset = accounts.get(hold.origin()).asset();
    require(
        !accounts.containsKey(hold.destination())
            || accounts.get(hold.destination()).asset().equals(asset),
        ASSET_MISMATCH);
    require(new BigDecimal(leg.getAmount()).compareTo(hold.amount()) <= 0, INVALID_AMOUNT);
    move(leg, allowed(leg, false));
    return List.of(leg);
  }

  private List<Leg> open(OpenAccountRequest request) {
    String asset = request.getAsset().isEmpty() ? "USD" : request.getAsset();
    require(scales.containsKey(asset), ASSET_NOT_FOUND);
    require(!accounts.containsKey(request.getAccountId()), ACCOUNT_EXISTS);
    accounts.put(
        request.getAccountId(),
        new Purse(
            asset,
            BigDecimal.ZERO,
            amount(request.getOverdraftLimit(), asset),
            AccountStatus.ACTIVE));
    return List.of();
  }

  private List<Leg> update(UpdateAccountRequest request) {
    String id = request.getAccountId();
    Purse purse = accounts.get(id);
    require(purse != null, ACCOUNT_NOT_FOUND);
    require(purse.status() != AccountStatus.CLOSED, ACCOUNT_CLOSED);
    boolean empty =
        purse.balance().signum() == 0
            && openHolds.values().stream().noneMatch(hold -> hold.origin().equals(id));
    require(request.getStatus() != AccountStatus.CLOSED || empty, ACCOUNT_NOT_EMPTY);
    BigDecimal limit =
        request.getOverdraftLimit().isEmpty()
            ? purse.limit()
            : amount(request.getOverdraftLimit(), purse.asset());
    accounts.put(
        id,
        new Purse(
            purse.asset(),
            purse.balance(),
            limit,
            request.getStatusValue() == 0 ? purse.status() : request.getStatus()));
    return List.of();
  }

  private BigDecimal amount(String text, String asset) {
    require(new BigDecimal(text).stripTrailingZeros().scale() <= scales.get(asset), INVALID_AMOUNT);
    return new BigDecimal(text);
  }

  private static void require(boolean condition, ErrorReason otherwise) {
    if (!condition) {
      throw new No(otherwise);
    }
  }

  private Model copy() {
    Model copy = new Model();
    copy.accounts.putAll(accounts);
    copy.openHolds.putAll(openHolds);
    copy.scales.putAll(scales);
    copy.netInflow.putAll(netInflow);
    copy.holdIds.addAll(holdIds);
    copy.reversed.addAll(reversed);
    copy.journal.addAll(journal);
    return copy;
  }
}
