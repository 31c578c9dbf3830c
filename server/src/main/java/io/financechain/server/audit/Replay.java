package io.financechain.server.audit;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.protobuf.Descriptors.FieldDescriptor;
import io.financechain.format.Effect;
import io.financechain.format.Micros;
import io.financechain.format.Requests;
import io.financechain.format.VerificationException;
import io.financechain.server.ledger.Applied;
import io.financechain.server.ledger.Assets;
import io.financechain.server.ledger.Books;
import io.financechain.server.ledger.Chains;
import io.financechain.server.ledger.Decision;
import io.financechain.server.ledger.Head;
import io.financechain.server.ledger.Key;
import io.financechain.server.ledger.Owners;
import io.financechain.server.ledger.Rules;
import io.financechain.server.ledger.Subject;
import io.financechain.server.ledger.Validation;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.Entry;
import io.financechain.server.store.Group;
import io.financechain.server.store.Store;
import io.financechain.server.store.View;
import io.financechain.v1.Asset;
import io.financechain.v1.BlockSummary;
import io.financechain.v1.Leg;
import io.financechain.v1.Transaction;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Runs a journal through the rules again, and requires each transaction to come out as recorded. It
 * keeps its state in a new store, so its memory does not grow with the journal.
 */
public final class Replay implements Books, AutoCloseable {
  private static final int FULL_GROUP_BYTES = 1 << 20;

  private final Store store;
  private final Chains chains;
  private View view;
  private long timeMicros;

  // What has been replayed but is not in the store yet.
  private final List<Entry> group = new ArrayList<>();
  private final Map<String, Head> heads = new HashMap<>();
  private final Set<Key> keys = new HashSet<>();
  private final Map<String, Asset> assets = new HashMap<>();
  private final Map<Long, Subject> subjects = new HashMap<>();
  private long groupBytes;

  public Replay(Store scratch) {
    this.store = scratch;
    this.chains = new Chains(scratch.header());
    this.view = scratch.view();
  }

  public long size() {
    return view.sequence() + group.size();
  }

  /** Checks the journal's next transaction. */
  void add(Transaction recorded) throws VerificationException {
    long sequence = size() + 1;
    if (recorded.getSequence() != sequence) {
      throw new VerificationException(
          "transaction "
              + sequence
              + " is missing or out of order: "
              + recorded.getSequence()
              + " stands in its place");
    }
    if (groupBytes >= FULL_GROUP_BYTES) {
      flush();
    }
    Applied applied;
    try {
      applied = redo(recorded);
    } catch (RefusalException e) {
      throw bad(recorded, e.refusal().accountId(), "the rules refuse it: " + e.refusal().message());
    } catch (IllegalArgumentException e) {
      throw bad(recorded, "", "it is malformed: " + e.getMessage());
    }
    compare(recorded, applied.transaction());
    group.add(new Entry(applied));
    applied.after().forEach(head -> heads.put(head.id(), head));
    if (recorded.hasAsset()) {
      assets.put(recorded.getAsset().getCode(), recorded.getAsset());
    }
    subjects.put(sequence, Subject.of(recorded, null));
    Subject ended = subject(Subject.sequenceOf(recorded));
    if (ended != null) {
      subjects.put(ended.transaction().getSequence(), Subject.of(ended.transaction(), recorded));
      groupBytes += ended.transaction().getSerializedSize();
    }
    groupBytes += recorded.getSerializedSize();
  }

  /**
   * Returns a view of all that has been replayed. It is good until the next transaction is added.
   */
  @CanIgnoreReturnValue
  View flush() {
    if (!group.isEmpty()) {
      store.commit(new Group(group, Map.of()));
      view.close();
      view = store.view();
      group.clear();
      heads.clear();
      keys.clear();
      assets.clear();
      subjects.clear();
      groupBytes = 0;
    }
    return view;
  }

  private Applied redo(Transaction recorded) throws VerificationException {
    if (recorded.getRulesVersion() != Rules.VERSION) {
      throw bad(
          recorded,
          "",
          "it names rules version "
              + recorded.getRulesVersion()
              + ", which this program does not know");
    }
    long time = Micros.of(recorded.getTime());
    if (time < timeMicros) {
      throw bad(recorded, "", "its time is before that of the transaction before");
    }
    timeMicros = time;
    Transaction proposal =
        Requests.behind(recorded).toBuilder()
            .setActor(recorded.getActor())
            .addAllSignatures(recorded.getSignaturesList())
            .build();
    Validation.check(proposal);
    Owners.checkKeysAndSignatures(store.header().getLedgerId(), proposal);
    Key key = Key.of(proposal);
    if (key != null && (!keys.add(key) || view.keys().get(key).sequence() != 0)) {
      throw bad(recorded, "", "an earlier transaction has its idempotency key");
    }
    learnCurrencies(recorded);
    Decision decision = Rules.decide(proposal, this, time);
    if (decision instanceof Decision.Refused refused) {
      throw new RefusalException(refused.refusal());
    }
    return chains.reapply(
        ((Decision.Approved) decision).stamp(recorded.getSequence(), time),
        recorded,
        this::account);
  }

  /**
   * A currency needs no definition, and its scale is that of its first amount in the journal. This
   * JDK's table is not asked: it may differ from that of the server's JDK at the time.
   */
  private void learnCurrencies(Transaction recorded) {
    for (Leg leg : recorded.getLegsList()) {
      learnCurrency(leg.getAsset(), leg.getAmount());
    }
    if (recorded.hasAccount()) {
      learnCurrency(recorded.getAccount().getAsset(), recorded.getAccount().getOverdraftLimit());
    }
  }

  private void learnCurrency(String code, String amount) {
    if (asset(code) == null && code.matches("[A-Z]{3}")) {
      Asset currency = Assets.of(code, Effect.amount(amount).scale());
      Assets.check(currency);
      assets.put(code, currency);
    }
  }

  private static void compare(Transaction recorded, Transaction redone)
      throws VerificationException {
    if (recorded.equals(redone)) {
      return;
    }
    for (FieldDescriptor field : Transaction.getDescriptor().getFields()) {
      if (field.getNumber() != Transaction.BLOCKS_FIELD_NUMBER
          && !recorded.getField(field).equals(redone.getField(field))) {
        throw bad(
            recorded,
            "",
            "its field " + field.getName() + " is not what the rules make of its request");
      }
    }
    for (int i = 0; i < redone.getBlocksCount(); i++) {
      BlockSummary block = redone.getBlocks(i);
      if (i >= recorded.getBlocksCount() || !recorded.getBlocks(i).equals(block)) {
        String cause =
            i < recorded.getBlocksCount()
                ? Chains.difference(recorded.getBlocks(i), block)
                : "it is missing";
        throw bad(recorded, block.getAccountId(), "block " + block.getHeight() + ": " + cause);
      }
    }
    throw bad(recorded, "", "it has blocks or fields that the rules do not give it");
  }

  /** Names the account at fault, or else the first that the transaction lists. */
  private static VerificationException bad(Transaction recorded, String accountId, String cause) {
    String account =
        accountId.isEmpty() && recorded.getBlocksCount() > 0
            ? recorded.getBlocks(0).getAccountId()
            : accountId;
    return new VerificationException(
        "transaction "
            + recorded.getSequence()
            + (account.isEmpty() ? "" : ", account " + Refusal.quote(account))
            + ": "
            + cause);
  }

  @Override
  public Asset defaultAsset() {
    return store.header().getDefaultAsset();
  }

  @Override
  public @Nullable Head account(String id) {
    return heads.computeIfAbsent(id, view.heads()::find);
  }

  @Override
  public @Nullable Asset asset(String code) {
    return assets.computeIfAbsent(code, view::asset);
  }

  @Override
  public @Nullable Subject subject(long sequence) {
    return subjects.containsKey(sequence) ? subjects.get(sequence) : view.subject(sequence);
  }

  @Override
  public void close() {
    view.close();
  }
}
