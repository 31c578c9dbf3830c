package io.financechain.server.engine;

import static io.financechain.v1.ErrorReason.INTERNAL_ERROR;

import com.google.protobuf.ByteString;
import io.financechain.server.access.Permissions;
import io.financechain.server.ledger.Account;
import io.financechain.server.ledger.Asset;
import io.financechain.server.ledger.Books;
import io.financechain.server.ledger.Decision;
import io.financechain.server.ledger.KeyUse;
import io.financechain.server.ledger.Subject;
import io.financechain.server.ledger.Transaction;
import io.financechain.server.ledger.Write;
import io.financechain.server.ledger.chain.Applied;
import io.financechain.server.ledger.chain.Head;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.Store;
import io.financechain.server.wire.Receipts;
import java.security.SecureRandom;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What happens inside the accounts' turn: decide, then apply. It reads no disk, and the accounts
 * are free again before their changes are synced.
 */
final class Turns {
  private static final Logger LOG = LoggerFactory.getLogger(Turns.class);

  private final String ledgerId;
  private final ByteString ledgerIdBytes;
  private final Asset defaultAsset;
  private final Engine.Decider decider;
  private final LedgerClock clock;
  private final Sequencer sequencer;
  private final SecureRandom random = new SecureRandom();

  Turns(Store store, Engine.Decider decider, LedgerClock clock, Sequencer sequencer) {
    this.ledgerId = store.header().getLedgerId();
    this.ledgerIdBytes = ByteString.copyFromUtf8(ledgerId);
    this.defaultAsset = store.defaultAsset();
    this.decider = decider;
    this.clock = clock;
    this.sequencer = sequencer;
  }

  /** If this throws, the ledger must stop. */
  void run(Segment segment) {
    Turn turn = new Turn(segment);
    for (int i = 0; i < segment.steps.size(); i++) {
      turn.run(segment.steps.get(i));
    }
  }

  /** One segment at work. It is the books and the heads as its present step may see them. */
  private final class Turn implements Books, Sequencer.Applier {
    private final Segment segment;
    private final Job job;
    private final Predicate<String> mayRead;
    private Segment.Step step;
    private int executorsStart;

    /**
     * The latest reading of the clock. It is from within this turn, and so from within the call.
     */
    private long nowMicros = clock.nowMicros();

    Turn(Segment segment) {
      this.segment = segment;
      this.job = segment.job;
      this.mayRead = job.caller::covers;
      this.step = segment.steps.get(0);
    }

    void run(Segment.Step next) {
      step = next;
      Decision decision = decide();
      while (decision instanceof Decision.Approved approved
          && !sequencer.append(step, approved, this)) {
        // A hold has expired since the clock was read, and the next decision says so.
        nowMicros = clock.nowMicros();
        decision = decide();
      }
      if (decision instanceof Decision.Refused refused) {
        refuse(refused.refusal());
      }
      executorsStart = step.executorsEnd();
    }

    private Decision decide() {
      Write write = step.write();
      try {
        Permissions.checkPayees(job.caller, write.request(), this);
        return decider.decide(write, this, nowMicros);
      } catch (RefusalException e) {
        return new Decision.Refused(e.refusal());
      } catch (RuntimeException e) {
        LOG.error("The rules failed on a {}; nothing was changed", write.request().kind(), e);
        return new Decision.Refused(
            new Refusal(
                INTERNAL_ERROR, "the server failed and changed nothing; its log has the cause"));
      }
    }

    private void refuse(Refusal refusal) {
      Write write = step.write();
      if (write.hasKey() && KeyUse.remembers(refusal.reason())) {
        sequencer.remember(write.key(), Replays.remember(ledgerId, write, step.keyUse(), refusal));
      }
      job.refuse(step.index(), refusal);
    }

    @Override
    public void applied(Transaction transaction, Applied applied) {
      nowMicros = transaction.timeMicros();
      Receipts.write(ledgerIdBytes, transaction, applied, mayRead, job.beginReceipt(step.index()));
      job.endReceipt();
    }

    @Override
    public Asset defaultAsset() {
      return defaultAsset;
    }

    @Override
    public @Nullable Account account(String id) {
      return find(id);
    }

    @Override
    public @Nullable Asset asset(String code) {
      return code.equals(defaultAsset.code()) ? defaultAsset : segment.assets.get(code);
    }

    @Override
    public @Nullable Subject subject(long sequence) {
      return step.subject();
    }

    @Override
    public @Nullable Head find(String id) {
      return executor(id).head;
    }

    @Override
    public byte[] saltFor(String id) {
      byte[] salt = new byte[Head.SALT_BYTES];
      random.nextBytes(salt);
      return salt;
    }

    @Override
    public void add(Head opened) {
      executor(opened.id()).head = opened;
    }

    /** The rules ask with the request's own texts, so nothing need be read to compare them. */
    @SuppressWarnings("ReferenceEquality")
    private AccountExecutor executor(String id) {
      for (int i = executorsStart; i < step.executorsEnd(); i++) {
        if (segment.ids.get(i) == id) {
          return segment.executors.get(i);
        }
      }
      for (int i = executorsStart; i < step.executorsEnd(); i++) {
        if (segment.ids.get(i).equals(id)) {
          return segment.executors.get(i);
        }
      }
      throw new IllegalStateException("an account was used outside its turn");
    }
  }
}
