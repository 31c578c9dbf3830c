package io.financechain.server.engine;

import static io.financechain.v1.ErrorReason.INTERNAL_ERROR;

import com.google.protobuf.ByteString;
import io.financechain.server.access.Caller;
import io.financechain.server.access.ForeignPayees;
import io.financechain.server.access.Permissions;
import io.financechain.server.ledger.Asset;
import io.financechain.server.ledger.Books;
import io.financechain.server.ledger.Decision;
import io.financechain.server.ledger.GroupPlace;
import io.financechain.server.ledger.Key;
import io.financechain.server.ledger.KeyUse;
import io.financechain.server.ledger.Write;
import io.financechain.server.ledger.chain.Head;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.Store;
import java.security.SecureRandom;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What happens inside the accounts' turn: decide, then apply. It reads no disk, and the accounts
 * are free again before their changes are synced.
 */
final class Turns {
  private static final Logger LOG = LoggerFactory.getLogger(Turns.class);

  final ByteString ledgerId;
  final Asset defaultAsset;
  final LedgerClock clock;
  final Sequencer sequencer;
  private final Engine.Decider decider;
  private final SecureRandom random = new SecureRandom();

  Turns(Store store, Engine.Decider decider, LedgerClock clock, Sequencer sequencer) {
    this.ledgerId = store.header().getLedgerIdBytes();
    this.defaultAsset = store.defaultAsset();
    this.decider = decider;
    this.clock = clock;
    this.sequencer = sequencer;
  }

  /** If this throws, the ledger must stop. */
  void run(Segment segment) {
    WriteTurn writes = new WriteTurn(this, segment);
    Iterator<Segment.GroupPlan> groups = segment.groups.iterator();
    for (int next = 0; next < segment.steps.size(); ) {
      GroupPlace place = segment.steps.get(next).write().group();
      if (place == null) {
        writes.run(next++);
      } else {
        new GroupTurn(this, segment, next, next + place.size(), groups.next()).run();
        next += place.size();
      }
    }
  }

  /** Asks for the caller's rights and then the rules. A fault there fails this write alone. */
  Decision decide(Caller caller, Write write, Books books, long nowMicros) {
    try {
      Permissions.checkInTurn(caller, write.request(), books, nowMicros);
      ForeignPayees.checkUnforeseen(caller, write, books, nowMicros);
      return decider.decide(write, books, nowMicros);
    } catch (RefusalException e) {
      return new Decision.Refused(e.refusal());
    } catch (RuntimeException e) {
      LOG.error("The rules failed on a {}; nothing was changed", write.request().kind(), e);
      return new Decision.Refused(
          new Refusal(
              INTERNAL_ERROR, "the server failed and changed nothing; its log has the cause"));
    }
  }

  /** Keeps a refusal under the keys of some steps, if they have keys and it is one to keep. */
  void remember(Job job, List<Segment.Step> steps, Refusal refusal) {
    if (steps.get(0).write().hasKey() && KeyUse.remembers(refusal.reason())) {
      Replays replays = new Replays(ledgerId.toStringUtf8(), job.caller);
      Map<Key, KeyUse> uses = new HashMap<>();
      for (Segment.Step step : steps) {
        uses.put(step.write().key(), replays.remember(step.write(), step.keyUse(), refusal));
      }
      sequencer.remember(uses);
    }
  }

  byte[] newSalt() {
    byte[] salt = new byte[Head.SALT_BYTES];
    random.nextBytes(salt);
    return salt;
  }
}
