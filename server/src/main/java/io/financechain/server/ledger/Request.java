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
      }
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

  /** A request to end a hold. */
  sealed interface HoldEnding extends Request {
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
  record Withdraw(String origin, String amount, String asset) implements OneLeg {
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
  record Transfer(String origin, String destination, String amount, String asset)
      implements OneLeg {
    @Override
    public Kind kind() {
      return Kind.TRANSFER;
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

  /** One leg of a {@link Post}. */
  record PostLeg(String origin, String destination, String amount, String asset)
      implements AskedLeg {}

  /** Inverts the legs of an earlier transaction. */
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
  record PlaceHold(String origin, String destination, String amount, @Nullable Long expiresInMicros)
      implements Request {
    @Override
    public Kind kind() {
      return Kind.PLACE_HOLD;
    }

    @Override
    public void accounts(Consumer<String> sink) {
      sink.accept(origin);
      sink.accept(destination);
    }
  }

  /** Pays some of a hold, or with no amount all of it, and frees the rest. */
  record CaptureHold(long holdId, String amount) implements HoldEnding {
    @Override
    public Kind kind() {
      return Kind.CAPTURE_HOLD;
    }
  }

  /** Frees a hold. */
  record ReleaseHold(long holdId) implements HoldEnding {
    @Override
    public Kind kind() {
      return Kind.RELEASE_HOLD;
    }
  }

  /** Frees a hold whose time has come. Only the ledger itself asks for this. */
  record ExpireHold(long holdId) implements HoldEnding {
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

  private static void unlessEmpty(String name, Consumer<String> sink) {
    if (!name.isEmpty()) {
      sink.accept(name);
    }
  }
}
