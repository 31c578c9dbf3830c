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
import static io.financechain.v1.ErrorReason.CONDITION_FAILED;
import static io.financechain.v1.ErrorReason.HOLD_NOT_FOUND;
import static io.financechain.v1.ErrorReason.HOLD_NOT_OPEN;
import static io.financechain.v1.ErrorReason.INSUFFICIENT_FUNDS;
import static io.financechain.v1.ErrorReason.INVALID_AMOUNT;
import static io.financechain.v1.ErrorReason.INVALID_REQUEST;
import static io.financechain.v1.ErrorReason.NOT_REVERSIBLE;
import static io.financechain.v1.ErrorReason.PERIOD_CLOSED;
import static io.financechain.v1.ErrorReason.REFUND_TOO_LARGE;
import static io.financechain.v1.ErrorReason.SAME_ACCOUNT;
import static io.financechain.v1.ErrorReason.TRANSACTION_NOT_FOUND;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import com.google.protobuf.Timestamp;
import com.google.protobuf.util.Durations;
import com.google.protobuf.util.Timestamps;
import io.financechain.server.Items;
import io.financechain.v1.AccountStatus;
import io.financechain.v1.AdjustHoldRequest;
import io.financechain.v1.BatchItem;
import io.financechain.v1.CaptureHoldRequest;
import io.financechain.v1.Condition;
import io.financechain.v1.ErrorReason;
import io.financechain.v1.Leg;
import io.financechain.v1.OpenAccountRequest;
import io.financechain.v1.PlaceHoldRequest;
import io.financechain.v1.RefundRequest;
import io.financechain.v1.TransferRequest;
import io.financechain.v1.UpdateAccountRequest;
import io.financechain.v1.UpdateLedgerRequest;
import io.financechain.v1.WithdrawRequest;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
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
  private final Set<Long> reversed = new HashSet<>();
  private final List<List<Leg>> journal = new ArrayList<>();
  private final Set<Long> refunds = new HashSet<>();
  private final List<Long> dates = new ArrayList<>();
  private boolean isStrict;
  private long closedBefore;

  /** For each transaction that has had a refund, the sum for each leg. */
  final Map<Long, List<BigDecimal>> refunded = new TreeMap<>();

  /** For each hold, the sum of its captures. */
  final Map<Long, BigDecimal> captured = new TreeMap<>();

  final Map<String, Long> heights = new HashMap<>();

  /** The accounts to which the latest transaction added a block, in order. */
  final Set<String> touched = new LinkedHashSet<>();

  /** Whether more items of an atomic group follow, so that nobody may see this state. */
  boolean isInsideGroup;

  record Purse(String asset, BigDecimal balance, BigDecimal limit, AccountStatus status) {
    Purse plus(BigDecimal amount) {
      return new Purse(asset, balance.add(amount), limit, status);
    }
  }

  record Promise(String origin, String destination, BigDecimal amount, long expiresMicros) {}

  /** The model says no. Its message is as {@link TestServer#outcome} gives it. */
  static final class No extends RuntimeException {
    No(String outcome) {
      super(outcome, null, false, false);
    }
  }

  /** Returns the ledger after each transaction of a write or a group, or throws {@link No}. */
  List<Model> after(BatchItem item, long nowMicros) {
    List<Model> states = new ArrayList<>();
    Model state = this;
    for (BatchItem part : Items.parts(item)) {
      try {
        state = state.afterOne(part, nowMicros);
      } catch (No no) {
        throw item.hasAtomic() ? new No(no.getMessage() + " of item " + states.size()) : no;
      }
      states.add(state);
      state.isInsideGroup = states.size() < Items.parts(item).size();
    }
    return states;
  }

  Model afterExpiry(long holdId, long nowMicros) {
    Model next = copy();
    Promise hold = next.openHolds.remove(holdId);
    assertThat(hold.expiresMicros()).isLessThanOrEqualTo(nowMicros);
    next.touched.add(hold.origin());
    next.record(List.of(), nowMicros);
    return next;
  }

  /** Returns the legs of the latest transaction. */
  List<Leg> lastLegs() {
    return journal.get(journal.size() - 1);
  }

  private Model afterOne(BatchItem item, long now) {
    List<Condition> conditions = conditionsOf(item);
    boolean heightsHold =
        conditions.stream()
            .allMatch(
                one ->
                    !one.hasHeight()
                        || one.getHeight() == heights.getOrDefault(one.getAccountId(), 0L));
    Model next = copy();
    No refusal = null;
    try {
      next.record(next.apply(item, now), dateOf(item, now));
    } catch (No no) {
      if (no.getMessage().matches("(ASSET|HOLD|TRANSACTION)_NOT_FOUND")) {
        throw no;
      }
      refusal = no;
    }
    checkDate(item, now);
    require(heightsHold, CONDITION_FAILED);
    if (refusal != null) {
      throw refusal;
    }
    conditions.forEach(next::checkBounds);
    return next;
  }

  private void checkDate(BatchItem item, long now) {
    long date = dateOf(item, now);
    long original = Math.max(item.getReverse().getSequence(), item.getRefund().getSequence());
    require(date <= now, INVALID_REQUEST);
    require(date == now || original == 0 || date >= dates.get((int) original - 1), INVALID_REQUEST);
    require(date == now || date >= closedBefore, PERIOD_CLOSED);
  }

  private static long dateOf(BatchItem item, long now) {
    Message request = Items.request(item);
    FieldDescriptor field = request.getDescriptorForType().findFieldByName("effective_at");
    return field != null && request.hasField(field)
        ? Timestamps.toMicros((Timestamp) request.getField(field))
        : now;
  }

  @SuppressWarnings("unchecked")
  private static List<Condition> conditionsOf(BatchItem item) {
    Message request = Items.request(item);
    return (List<Condition>)
        request.getField(request.getDescriptorForType().findFieldByName("conditions"));
  }

  private void checkBounds(Condition condition) {
    Purse purse = accounts.get(condition.getAccountId());
    if (condition.hasMinAvailable()) {
      require(purse != null, CONDITION_FAILED);
      require(
          available(condition.getAccountId())
                  .compareTo(amount(condition.getMinAvailable(), purse.asset()))
              >= 0,
          CONDITION_FAILED);
    }
    if (condition.hasMaxBalance()) {
      require(purse != null, CONDITION_FAILED);
      require(
          purse.balance().compareTo(amount(condition.getMaxBalance(), purse.asset())) <= 0,
          CONDITION_FAILED);
    }
  }

  private void record(List<Leg> legs, long date) {
    dates.add(date);
    journal.add(legs);
    touched.remove("");
    touched.forEach(id -> heights.merge(id, 1L, Long::sum));
  }

  private BigDecimal available(String id) {
    return accounts.get(id).balance().subtract(held(id));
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
      case WITHDRAW -> {
        WithdrawRequest asked = item.getWithdraw();
        yield post(
            List.of(
                Items.leg(asked.getOrigin(), "", asked.getAmount()).toBuilder()
                    .setUpTo(asked.getUpTo())
                    .build()));
      }
      case TRANSFER -> {
        TransferRequest asked = item.getTransfer();
        yield post(
            List.of(
                Items.leg(asked.getOrigin(), asked.getDestination(), asked.getAmount()).toBuilder()
                    .setUpTo(asked.getUpTo())
                    .addAllFallbackOrigins(asked.getFallbackOriginsList())
                    .build()));
      }
      case POST -> {
        for (Leg leg : item.getPost().getLegsList()) {
          require(
              !isStrict
                  || leg.getExternal()
                  || !(leg.getOrigin().isEmpty() || leg.getDestination().isEmpty()),
              INVALID_REQUEST);
        }
        yield post(item.getPost().getLegsList());
      }
      case REVERSE -> reverse(item.getReverse().getSequence());
      case REFUND -> refund(item.getRefund());
      case PLACE_HOLD -> place(item.getPlaceHold(), now);
      case CAPTURE_HOLD -> capture(item.getCaptureHold(), now);
      case ADJUST_HOLD -> adjust(item.getAdjustHold(), now);
      case RELEASE_HOLD -> {
        end(item.getReleaseHold().getHoldId(), now);
        yield List.of();
      }
      case UPDATE_LEDGER -> {
        UpdateLedgerRequest update = item.getUpdateLedger();
        if (update.hasClosedBefore()) {
          long time = Timestamps.toMicros(update.getClosedBefore());
          require(time >= closedBefore && time <= now, INVALID_REQUEST);
          closedBefore = time;
        }
        isStrict = update.hasStrict() ? update.getStrict() : isStrict;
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
      case ATOMIC, GUARDED, WRITE_NOT_SET -> throw new IllegalArgumentException();
    };
  }

  private List<Leg> post(List<Leg> legs) {
    legs.forEach(
        leg ->
            require(
                leg.getAsset().isEmpty() || scales.containsKey(leg.getAsset()), ASSET_NOT_FOUND));
    List<Leg> made = new ArrayList<>();
    for (Leg asked : legs) {
      for (Leg leg :
          asked.getUpTo() || asked.getFallbackOriginsCount() > 0 ? chosen(asked) : List.of(asked)) {
        move(leg, allowed(leg, true));
        made.add(leg);
      }
    }
    return made;
  }

  /** Returns the plain legs that a flexible one comes to. */
  private List<Leg> chosen(Leg asked) {
    List<String> origins = new ArrayList<>(List.of(asked.getOrigin()));
    origins.addAll(asked.getFallbackOriginsList());
    String asset = assetOf(asked);
    BigDecimal owed =
        asked.getAmount().isEmpty() ? new BigDecimal("1e30") : amount(asked.getAmount(), asset);
    for (String origin : origins) {
      require(accounts.containsKey(origin), ACCOUNT_NOT_FOUND);
      require(accounts.get(origin).asset().equals(asset), ASSET_MISMATCH);
      requireActive(accounts.get(origin));
      require(!origin.equals(asked.getDestination()), SAME_ACCOUNT);
    }
    List<Leg> legs = new ArrayList<>();
    for (String origin : origins) {
      boolean paysTheRest = !asked.getUpTo() && origins.indexOf(origin) == origins.size() - 1;
      BigDecimal part = paysTheRest ? owed : owed.min(available(origin).max(BigDecimal.ZERO));
      owed = owed.subtract(part);
      if (part.signum() > 0) {
        legs.add(Items.leg(origin, asked.getDestination(), part.toPlainString()));
      }
    }
    return legs.isEmpty()
        ? List.of(Items.leg(asked.getOrigin(), asked.getDestination(), "0"))
        : legs;
  }

  /** Returns the asset of a leg whose accounts fit each other. */
  private String assetOf(Leg leg) {
    Purse from = accounts.get(leg.getOrigin());
    Purse to = accounts.get(leg.getDestination());
    require(from != null || leg.getOrigin().isEmpty(), ACCOUNT_NOT_FOUND);
    require(to != null || leg.getDestination().isEmpty() || !isStrict, ACCOUNT_NOT_FOUND);
    String asset =
        !leg.getAsset().isEmpty()
            ? leg.getAsset()
            : from != null ? from.asset() : to != null ? to.asset() : "USD";
    require(
        (from == null || from.asset().equals(asset)) && (to == null || to.asset().equals(asset)),
        ASSET_MISMATCH);
    return asset;
  }

  /** Returns the asset of a leg that may be made. */
  @CanIgnoreReturnValue
  private String allowed(Leg leg, boolean needsFunds) {
    Purse from = accounts.get(leg.getOrigin());
    Purse to = accounts.get(leg.getDestination());
    String asset = assetOf(leg);
    BigDecimal amount = amount(leg.getAmount(), asset);
    if (from != null) {
      requireActive(from);
    }
    require(to == null || to.status() != AccountStatus.CLOSED, ACCOUNT_CLOSED);
    if (from != null && needsFunds && amount.signum() > 0) {
      require(
          available(leg.getOrigin()).subtract(amount).compareTo(from.limit().negate()) >= 0,
          INSUFFICIENT_FUNDS);
    }
    require(!leg.getOrigin().equals(leg.getDestination()), SAME_ACCOUNT);
    return asset;
  }

  private static void requireActive(Purse purse) {
    require(purse.status() != AccountStatus.CLOSED, ACCOUNT_CLOSED);
    require(purse.status() != AccountStatus.FROZEN, ACCOUNT_FROZEN);
  }

  private void move(Leg leg, String asset) {
    touched.addAll(List.of(leg.getOrigin(), leg.getDestination()));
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

  private List<Leg> returnable(long sequence) {
    require(sequence <= journal.size(), TRANSACTION_NOT_FOUND);
    List<Leg> legs = journal.get((int) sequence - 1);
    require(!legs.isEmpty() && !refunds.contains(sequence), NOT_REVERSIBLE);
    require(!reversed.contains(sequence), ALREADY_REVERSED);
    return legs;
  }

  private static Leg back(Leg paid, String amount) {
    return Items.leg(
        /* origin= */ paid.getDestination(), /* destination= */ paid.getOrigin(), amount);
  }

  private List<Leg> reverse(long sequence) {
    List<Leg> legs = returnable(sequence);
    List<BigDecimal> sums = refunded.get(sequence);
    List<Leg> inverted = new ArrayList<>();
    for (int i = 0; i < legs.size(); i++) {
      BigDecimal rest =
          new BigDecimal(legs.get(i).getAmount())
              .subtract(sums == null ? BigDecimal.ZERO : sums.get(i));
      if (sums == null || rest.signum() > 0) {
        inverted.add(0, back(legs.get(i), rest.toPlainString()));
      }
    }
    require(!inverted.isEmpty(), ALREADY_REVERSED);
    reversed.add(sequence);
    return post(inverted);
  }

  private List<Leg> refund(RefundRequest request) {
    List<Leg> legs = returnable(request.getSequence());
    require(request.getAmountsCount() == legs.size(), INVALID_REQUEST);
    List<BigDecimal> sums =
        new ArrayList<>(
            refunded.getOrDefault(
                request.getSequence(), Collections.nCopies(legs.size(), BigDecimal.ZERO)));
    List<Leg> inverted = new ArrayList<>();
    for (int i = 0; i < legs.size(); i++) {
      BigDecimal amount = amount(request.getAmounts(i), assetOf(legs.get(i)));
      sums.set(i, sums.get(i).add(amount));
      if (amount.signum() > 0) {
        inverted.add(0, back(legs.get(i), request.getAmounts(i)));
      }
    }
    for (int i = 0; i < legs.size(); i++) {
      require(
          sums.get(i).compareTo(new BigDecimal(legs.get(i).getAmount())) <= 0, REFUND_TOO_LARGE);
    }
    refunded.put(request.getSequence(), sums);
    refunds.add(journal.size() + 1L);
    return post(inverted);
  }

  private List<Leg> place(PlaceHoldRequest hold, long now) {
    allowed(Items.leg(hold.getOrigin(), hold.getDestination(), hold.getAmount()), true);
    long id = journal.size() + 1L;
    long expires =
        hold.hasExpiresIn() ? now + Durations.toMicros(hold.getExpiresIn()) : Long.MAX_VALUE;
    captured.put(id, BigDecimal.ZERO);
    touched.add(hold.getOrigin());
    openHolds.put(
        id,
        new Promise(
            hold.getOrigin(), hold.getDestination(), new BigDecimal(hold.getAmount()), expires));
    return List.of();
  }

  @CanIgnoreReturnValue
  private Promise end(long id, long now) {
    require(captured.containsKey(id), HOLD_NOT_FOUND);
    Promise hold = openHolds.remove(id);
    require(hold != null && now < hold.expiresMicros(), HOLD_NOT_OPEN);
    touched.add(hold.origin());
    return hold;
  }

  private List<Leg> capture(CaptureHoldRequest request, long now) {
    Promise hold = end(request.getHoldId(), now);
    Leg leg =
        Items.leg(
            hold.origin(),
            hold.destination(),
            request.getAmount().isEmpty() ? hold.amount().toPlainString() : request.getAmount());
    BigDecimal amount = amount(leg.getAmount(), assetOf(leg));
    require(amount.compareTo(hold.amount()) <= 0, INVALID_AMOUNT);
    move(leg, allowed(leg, false));
    captured.merge(request.getHoldId(), amount, BigDecimal::add);
    if (request.getKeepOpen()) {
      openHolds.put(
          request.getHoldId(),
          new Promise(
              hold.origin(),
              hold.destination(),
              hold.amount().subtract(amount),
              hold.expiresMicros()));
    }
    return List.of(leg);
  }

  private List<Leg> adjust(AdjustHoldRequest request, long now) {
    Promise hold = end(request.getHoldId(), now);
    Purse payer = accounts.get(hold.origin());
    BigDecimal amount =
        request.hasAmount() ? amount(request.getAmount(), payer.asset()) : hold.amount();
    long expires =
        request.hasExpiresIn()
            ? now + Durations.toMicros(request.getExpiresIn())
            : hold.expiresMicros();
    openHolds.put(
        request.getHoldId(), new Promise(hold.origin(), hold.destination(), amount, expires));
    boolean rises = amount.compareTo(hold.amount()) > 0;
    if (rises || expires > hold.expiresMicros()) {
      requireActive(payer);
      Purse payee = accounts.get(hold.destination());
      require(payee == null || payee.status() != AccountStatus.CLOSED, ACCOUNT_CLOSED);
      require(
          !rises || available(hold.origin()).compareTo(payer.limit().negate()) >= 0,
          INSUFFICIENT_FUNDS);
    }
    return List.of();
  }

  private List<Leg> open(OpenAccountRequest request) {
    String asset = request.getAsset().isEmpty() ? "USD" : request.getAsset();
    require(scales.containsKey(asset), ASSET_NOT_FOUND);
    require(!accounts.containsKey(request.getAccountId()), ACCOUNT_EXISTS);
    touched.add(request.getAccountId());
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
    touched.add(id);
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
      throw new No(otherwise.name());
    }
  }

  private Model copy() {
    Model copy = new Model();
    copy.accounts.putAll(accounts);
    copy.openHolds.putAll(openHolds);
    copy.scales.putAll(scales);
    copy.netInflow.putAll(netInflow);
    copy.captured.putAll(captured);
    copy.refunded.putAll(refunded);
    copy.refunds.addAll(refunds);
    copy.heights.putAll(heights);
    copy.isStrict = isStrict;
    copy.closedBefore = closedBefore;
    copy.dates.addAll(dates);
    copy.reversed.addAll(reversed);
    copy.journal.addAll(journal);
    return copy;
  }
}
