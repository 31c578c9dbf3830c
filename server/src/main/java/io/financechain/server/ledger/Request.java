package io.financechain.server.ledger;

import com.google.protobuf.ByteString;
import io.financechain.v1.AccountStatus;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What a caller asks for, and nothing else. Account ids are in their normal form. An amount is
 * still text, as only the account's asset tells its minor units.
 */
public sealed interface Request {
  Kind kind();

  /** Passes each account that it names, some more than once. */
  default void accounts(Consumer<String> sink) {}

  /** Passes the code of each asset that must exist for it. */
  default void assets(Consumer<String> sink) {}

  /** Returns the sequence of the transaction that it acts on, or 0 if there is none. */
  default long subject() {
    return 0;
  }

  /** Returns whether it is a refund or a reversal. */
  default boolean givesBack() {
    return this instanceof Refund || this instanceof Reverse;
  }

  /** Returns how many legs it counts for in a limit: the most that it says it could make. */
  default int mostLegs() {
    return 0;
  }

  /** Returns what it uses that needs API level 2, or null if it uses nothing of that. */
  default @Nullable String levelTwoFeature() {
    return null;
  }

  /** A request to move money, leg by leg. */
  sealed interface Payment extends Request {
    int legCount();

    AskedLeg leg(int index);

    /**
     * Returns whether a leg's asset is part of the request. If not, it is only compared with the
     * origin's: it is not signed, and whatever it says, a retry gets to its replay.
     */
    default boolean namesAssets() {
      return true;
    }

    /** Returns what the caller's request calls a field of a leg. */
    default String fieldName(int leg, String name) {
      return name;
    }

    @Override
    default void accounts(Consumer<String> sink) {
      for (int i = 0; i < legCount(); i++) {
        unlessEmpty(leg(i).origin(), sink);
        unlessEmpty(leg(i).destination(), sink);
        for (int j = 0; j < leg(i).fallbackOrigins().size(); j++) {
          sink.accept(leg(i).fallbackOrigins().get(j));
        }
      }
    }

    /** Returns whether the ledger chooses what any leg pays, or who pays it. */
    default boolean hasFlexibleLeg() {
      return levelTwoFeature() != null;
    }

    @Override
    default int mostLegs() {
      int legs = legCount();
      for (int i = 0; i < legCount(); i++) {
        legs += leg(i).fallbackOrigins().size();
      }
      return legs;
    }

    @Override
    default @Nullable String levelTwoFeature() {
      for (int i = 0; i < legCount(); i++) {
        if (leg(i).isFlexible()) {
          return leg(i).upTo() ? "up_to" : "fallback_origins";
        }
      }
      return null;
    }

    @Override
    default void assets(Consumer<String> sink) {
      for (int i = 0; i < legCount() && namesAssets(); i++) {
        unlessEmpty(leg(i).asset(), sink);
      }
    }
  }

  /** A payment that is its own only leg. */
  sealed interface OneLeg extends Payment, AskedLeg {
    @Override
    default int legCount() {
      return 1;
    }

    @Override
    default AskedLeg leg(int index) {
      return this;
    }
  }

  /** A request to change or end a hold. */
  sealed interface OnHold extends Request {
    long holdId();

    @Override
    default long subject() {
      return holdId();
    }
  }

  /** A request to give an account its settings. */
  sealed interface AccountSetting extends Request {
    String accountId();

    /** Returns the owner key that it gives: empty for none, and null if it leaves the key alone. */
    @Nullable ByteString ownerKey();

    /** Returns the metadata that it gives, or null if it leaves that alone. */
    default @Nullable Pairs metadata() {
      return null;
    }

    @Override
    default void accounts(Consumer<String> sink) {
      sink.accept(accountId());
    }
  }

  /** Brings money in. */
  record Deposit(String destination, String amount, String asset) implements OneLeg {
    @Override
    public Kind kind() {
      return Kind.DEPOSIT;
    }

    @Override
    public String origin() {
      return "";
    }
  }

  /** Takes money out. */
  record Withdraw(String origin, String amount, String asset, boolean upTo) implements OneLeg {
    @Override
    public Kind kind() {
      return Kind.WITHDRAW;
    }

    @Override
    public String destination() {
      return "";
    }

    @Override
    public boolean namesAssets() {
      return false;
    }
  }

  /** Moves money between two accounts. */
  record Transfer(
      String origin,
      String destination,
      String amount,
      String asset,
      boolean upTo,
      List<String> fallbackOrigins)
      implements OneLeg {
    /** Makes one of a fixed amount from one account. */
    public Transfer(String origin, String destination, String amount, String asset) {
      this(origin, destination, amount, asset, false, List.of());
    }

    @Override
    public Kind kind() {
      return fallbackOrigins.isEmpty() ? Kind.TRANSFER : Kind.FALLBACK_TRANSFER;
    }

    @Override
    public boolean namesAssets() {
      return false;
    }
  }

  /** Makes several legs, all or none. */
  record Post(List<PostLeg> legs) implements Payment {
    @Override
    public Kind kind() {
      return Kind.POST;
    }

    @Override
    public int legCount() {
      return legs.size();
    }

    @Override
    public AskedLeg leg(int index) {
      return legs.get(index);
    }

    @Override
    public String fieldName(int leg, String name) {
      return "legs[" + leg + "]." + name;
    }
  }

  /**
   * One leg of a {@link Post}.
   *
   * @param isExternal whether its caller says that an end is left out on purpose
   */
  record PostLeg(
      String origin,
      String destination,
      String amount,
      String asset,
      boolean upTo,
      List<String> fallbackOrigins,
      boolean isExternal)
      implements AskedLeg {
    public boolean hasOneEnd() {
      return origin.isEmpty() || destination.isEmpty();
    }
  }

  /** Gives back some of each leg of an earlier transaction. */
  record Refund(long sequence, List<String> amounts) implements Request {
    @Override
    public Kind kind() {
      return Kind.REFUND;
    }

    @Override
    public long subject() {
      return sequence;
    }

    @Override
    public int mostLegs() {
      return amounts.size();
    }

    @Override
    public String levelTwoFeature() {
      return "Refund";
    }
  }

  /** Inverts the legs of an earlier transaction, as far as they have not been refunded. */
  record Reverse(long sequence) implements Request {
    @Override
    public Kind kind() {
      return Kind.REVERSE;
    }

    @Override
    public long subject() {
      return sequence;
    }
  }

  /** Sets money aside for a payee. Without a duration, it never expires. */
  record PlaceHold(
      String origin,
      String destination,
      String amount,
      @Nullable Long expiresInMicros,
      boolean isExternal)
      implements Request {
    @Override
    public Kind kind() {
      return Kind.PLACE_HOLD;
    }

    @Override
    public void accounts(Consumer<String> sink) {
      sink.accept(origin);
      unlessEmpty(destination, sink);
    }

    @Override
    public @Nullable String levelTwoFeature() {
      return isExternal ? "an external hold" : null;
    }
  }

  /** Pays some of a hold, or with no amount all of it. It frees the rest, or keeps it held. */
  record CaptureHold(long holdId, String amount, boolean keepsOpen) implements OnHold {
    @Override
    public Kind kind() {
      return keepsOpen ? Kind.PARTIAL_CAPTURE : Kind.CAPTURE_HOLD;
    }

    @Override
    public @Nullable String levelTwoFeature() {
      return keepsOpen ? "keep_open" : null;
    }
  }

  /** Changes a hold's amount and its expiry, where they are not null. */
  record AdjustHold(long holdId, @Nullable String amount, @Nullable Long expiresInMicros)
      implements OnHold {
    @Override
    public Kind kind() {
      return Kind.ADJUST_HOLD;
    }

    @Override
    public String levelTwoFeature() {
      return "AdjustHold";
    }
  }

  /** Frees a hold. */
  record ReleaseHold(long holdId) implements OnHold {
    @Override
    public Kind kind() {
      return Kind.RELEASE_HOLD;
    }
  }

  /** Frees a hold whose time has come. Only the ledger itself asks for this. */
  record ExpireHold(long holdId) implements OnHold {
    @Override
    public Kind kind() {
      return Kind.EXPIRE_HOLD;
    }
  }

  /** Opens an account, with no asset in the ledger's default one. */
  record OpenAccount(
      String accountId, String asset, String overdraftLimit, ByteString ownerKey, Pairs metadata)
      implements AccountSetting {
    @Override
    public Kind kind() {
      return Kind.OPEN_ACCOUNT;
    }

    @Override
    public void assets(Consumer<String> sink) {
      unlessEmpty(asset, sink);
    }
  }

  /** Changes the settings that are not null. */
  record UpdateAccount(
      String accountId,
      @Nullable AccountStatus status,
      @Nullable String overdraftLimit,
      @Nullable ByteString ownerKey,
      @Nullable Pairs metadata)
      implements AccountSetting {
    @Override
    public Kind kind() {
      return Kind.UPDATE_ACCOUNT;
    }
  }

  /** Replaces an owner key without its signature. */
  record RecoverOwnerKey(String accountId, ByteString ownerKey) implements AccountSetting {
    @Override
    public Kind kind() {
      return Kind.RECOVER_OWNER_KEY;
    }
  }

  /** Makes an asset known. */
  record DefineAsset(String code, int scale) implements Request {
    @Override
    public Kind kind() {
      return Kind.DEFINE_ASSET;
    }
  }

  /**
   * Changes the ledger's settings that are not null.
   *
   * @param raisesLevel whether it may be the ledger's first write of API level 2. That is not
   *     signed or recorded.
   */
  record UpdateLedger(
      @Nullable Boolean isStrict, @Nullable Long closedBeforeMicros, boolean raisesLevel)
      implements Request {
    @Override
    public Kind kind() {
      return Kind.UPDATE_LEDGER;
    }

    @Override
    public String levelTwoFeature() {
      return "UpdateLedger";
    }
  }

  /**
   * Records a seal. The ledger has computed that itself, so it is no part of what is signed or
   * compared.
   */
  record SealLedger(Seal seal) implements Request {
    public static final String FEATURE = "Seal";

    @Override
    public Kind kind() {
      return Kind.SEAL;
    }

    @Override
    public String levelTwoFeature() {
      return FEATURE;
    }
  }

  private static void unlessEmpty(String name, Consumer<String> sink) {
    if (!name.isEmpty()) {
      sink.accept(name);
    }
  }
}
