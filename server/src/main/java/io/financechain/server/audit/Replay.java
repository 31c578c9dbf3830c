package io.financechain.server.audit;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.protobuf.ByteString;
import io.financechain.format.Effect;
import io.financechain.format.VerificationException;
import io.financechain.server.ledger.Account;
import io.financechain.server.ledger.Asset;
import io.financechain.server.ledger.Assets;
import io.financechain.server.ledger.Books;
import io.financechain.server.ledger.Decision;
import io.financechain.server.ledger.Kind;
import io.financechain.server.ledger.LedgerSettings;
import io.financechain.server.ledger.Request;
import io.financechain.server.ledger.Rules;
import io.financechain.server.ledger.Subject;
import io.financechain.server.ledger.Transaction;
import io.financechain.server.ledger.Validation;
import io.financechain.server.ledger.Write;
import io.financechain.server.ledger.chain.Buffer;
import io.financechain.server.ledger.chain.SignedRequests;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.Loader;
import io.financechain.server.store.Store;
import io.financechain.server.store.View;
import io.financechain.server.store.index.Fingerprints;
import io.financechain.server.store.index.KeyFilter;
import io.financechain.server.store.v1.RefusedKeyRecord;
import io.financechain.server.wire.Recorded;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Runs a journal through the rules again, and requires each transaction to come out as recorded. It
 * keeps its state in a store, so its memory does not grow with the journal. By itself it ends no
 * commit inside an atomic group.
 */
public final class Replay implements Books, AutoCloseable {
  private static final Pattern CURRENCY = Pattern.compile("[A-Z]{3}");

  /** Several times the keys of a group, so that a new key is hardly ever taken for one of them. */
  private static final int FILTER_KEYS = 16_384;

  private final Store store;
  private final Loader loader;
  private final Fingerprints fingerprints;
  private final BiConsumer<String, String> learnCurrency = this::learnCurrency;
  private Unstored filling = new Unstored();
  private Unstored underWay = new Unstored();
  private final GroupCheck groups;
  private final Warnings warnings;
  private LedgerSettings settings;
  private long size;
  private long timeMicros;

  /** What the rules may need of a group that the loader's view lacks. */
  private static final class Unstored {
    final KeyFilter fingerprints = new KeyFilter(FILTER_KEYS, Long.MAX_VALUE);

    /** Each fingerprint again, and then the sequence of its transaction. */
    final Buffer keys = new Buffer(1024);

    final Map<String, Asset> assets = new HashMap<>();

    /** The holds that it places, and the transactions that it acts on. */
    final Map<Long, Subject> subjects = new HashMap<>();
  }

  /** Goes on from what the store has. That stays the caller's to close afterwards. */
  public Replay(Store store) {
    this.store = store;
    this.loader = new Loader(store);
    this.fingerprints = store.fingerprints();
    this.groups = new GroupCheck(store.header().getLedgerId());
    this.warnings = new Warnings(store.defaultAsset());
    this.settings = loader.view().settings();
    this.size = store.sequence();
    this.timeMicros = store.timeMicros();
  }

  public long size() {
    return size;
  }

  /** Checks the journal's next few transactions, and passes on each with its kind. */
  public void add(List<Recorded> few, BiConsumer<Recorded, Kind> passed)
      throws VerificationException {
    long[] keys = new long[few.size()];
    Arrays.setAll(keys, i -> fingerprints.of(few.get(i).key()));
    loader.view().keys().prefetch(keys, 0, keys.length);
    loader.replayer().prefetch(few);
    for (int i = 0; i < keys.length; i++) {
      passed.accept(few.get(i), add(few.get(i), keys[i]).kind());
    }
  }

  private Transaction add(Recorded recorded, long fingerprint) throws VerificationException {
    if (recorded.sequence() != size + 1) {
      throw new VerificationException(
          "transaction %s is missing or out of order: %s stands in its place"
              .formatted(size + 1, recorded.sequence()));
    }
    if (loader.commitIfFull()) {
      underWay = filling;
      filling = new Unstored();
    }
    try {
      Transaction transaction = redo(recorded, fingerprint);
      size++;
      return transaction;
    } catch (RefusalException e) {
      throw Mismatches.of(
          recorded, e.refusal().accountId(), "the rules refuse it: " + e.refusal().message());
    } catch (IllegalArgumentException e) {
      throw Mismatches.of(recorded, "", "it is malformed: " + e.getMessage());
    }
  }

  /**
   * Returns a view of all that has been replayed. It is good until the next transaction is added.
   */
  @CanIgnoreReturnValue
  public View flush() {
    underWay = new Unstored();
    filling = new Unstored();
    return loader.flush();
  }

  /** Has a refusal stored with the transactions so far. */
  public void remember(RefusedKeyRecord refused) {
    loader.replayer().remember(refused);
  }

  public void raiseLevel(int level) {
    loader.replayer().raiseLevel(level);
  }

  public Warnings warnings() {
    return warnings;
  }

  public boolean isInsideGroup() {
    return groups.isInsideGroup();
  }

  /** Throws if the journal ends inside an atomic group. */
  void requireWholeGroups() throws VerificationException {
    groups.requireWhole();
  }

  private Transaction redo(Recorded recorded, long fingerprint) throws VerificationException {
    if (recorded.rulesVersion() < 1 || recorded.rulesVersion() > Rules.LATEST_VERSION) {
      throw Mismatches.of(
          recorded,
          "",
          "it names rules version %s, which this program does not know"
              .formatted(recorded.rulesVersion()));
    }
    long time = recorded.timeMicros();
    if (time < timeMicros) {
      throw Mismatches.of(recorded, "", "its time is before that of the transaction before");
    }
    timeMicros = time;
    Write write = recorded.write();
    Validation.check(write);
    groups.add(recorded, write);
    SignedRequests.check(store.header().getLedgerId(), write);
    if (write.hasKey() && isTaken(write, fingerprint)) {
      throw Mismatches.of(recorded, "", "an earlier transaction has its idempotency key");
    }
    if (write.request() instanceof Request.SealLedger sealing) {
      SealCheck.check(recorded, sealing.seal(), flush());
    }
    Subject subject = subject(write.request().subject());
    recorded.amounts(learnCurrency);
    Decision decision = Rules.decide(write, this, time);
    if (decision instanceof Decision.Refused refused) {
      throw new RefusalException(refused.refusal());
    }
    Transaction transaction = ((Decision.Approved) decision).stamp(write, size + 1, time);
    ByteString redone = loader.replayer().apply(transaction, fingerprint, recorded);
    if (!recorded.matches(redone)) {
      throw Mismatches.between(recorded, Recorded.parse(redone));
    }
    note(transaction, fingerprint, subject);
    return transaction;
  }

  private void note(Transaction transaction, long fingerprint, @Nullable Subject subject) {
    if (transaction.write().hasKey()) {
      filling.fingerprints.add(fingerprint);
      filling.keys.putLong(fingerprint);
      filling.keys.putLong(transaction.sequence());
    }
    warnings.passed(transaction);
    Asset defined = transaction.change().asset();
    if (defined != null) {
      filling.assets.put(defined.code(), defined);
    }
    if (transaction.change().settings() != null) {
      settings = transaction.change().settings();
    }
    if (transaction.placedHold() != null) {
      filling.subjects.put(transaction.sequence(), new Subject(transaction, null));
    }
    if (subject != null) {
      filling.subjects.put(
          subject.transaction().sequence(), new Subject(subject.transaction(), transaction));
    }
  }

  private boolean isTaken(Write write, long fingerprint) {
    return hasKey(filling, write, fingerprint)
        || hasKey(underWay, write, fingerprint)
        || loader.view().keys().get(write, fingerprint).sequence() != 0;
  }

  private boolean hasKey(Unstored group, Write write, long fingerprint) {
    if (!group.fingerprints.mayHold(fingerprint)) {
      return false;
    }
    byte[] keys = group.keys.array();
    for (int at = 0; at < group.keys.size(); at += 2 * Long.BYTES) {
      if (Buffer.longAt(keys, at) == fingerprint
          && loader.applied(Buffer.longAt(keys, at + Long.BYTES)).key().equals(write.key())) {
        return true;
      }
    }
    return false;
  }

  /**
   * A currency needs no definition, and its scale is that of its first amount in the journal. This
   * JDK's table is not asked: it may differ from that of the server's JDK at the time.
   */
  private void learnCurrency(String code, String amount) {
    if (asset(code) == null && CURRENCY.matcher(code).matches()) {
      int scale = Effect.amount(amount).scale();
      Assets.check(code, scale);
      filling.assets.put(code, Asset.of(code, scale));
      warnings.firstUse(size + 1, Asset.of(code, scale));
    }
  }

  @Override
  public Asset defaultAsset() {
    return store.defaultAsset();
  }

  @Override
  public LedgerSettings settings() {
    return settings;
  }

  @Override
  public @Nullable Account account(String id) {
    return loader.replayer().head(id);
  }

  @Override
  public @Nullable Asset asset(String code) {
    if (code.equals(defaultAsset().code())) {
      return defaultAsset();
    }
    Asset unstored = filling.assets.getOrDefault(code, underWay.assets.get(code));
    return unstored != null ? unstored : filling.assets.computeIfAbsent(code, loader.view()::asset);
  }

  @Override
  public @Nullable Subject subject(long sequence) {
    if (sequence < 1 || sequence > size) {
      return null;
    }
    Subject unstored = filling.subjects.getOrDefault(sequence, underWay.subjects.get(sequence));
    if (unstored != null) {
      return unstored;
    }
    return sequence > loader.view().sequence()
        ? new Subject(loader.applied(sequence).transaction(), null)
        : loader.view().subject(sequence);
  }

  @Override
  public void close() {
    loader.close();
  }
}
