package io.financechain.server.engine;

import static io.financechain.v1.ErrorReason.INTERNAL_ERROR;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import io.financechain.server.access.Caller;
import io.financechain.server.access.Permissions;
import io.financechain.server.access.Sight;
import io.financechain.server.ledger.Applied;
import io.financechain.server.ledger.Books;
import io.financechain.server.ledger.Chains;
import io.financechain.server.ledger.Decision;
import io.financechain.server.ledger.Head;
import io.financechain.server.ledger.Key;
import io.financechain.server.ledger.KeyUse;
import io.financechain.server.ledger.Subject;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.store.Entry;
import io.financechain.server.wire.Encoded;
import io.financechain.v1.Asset;
import io.financechain.v1.Header;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What happens inside the accounts' turn: decide, then apply. It reads no disk and waits for
 * nothing, and the accounts are free again before their changes are synced.
 */
final class Turns {
  private static final Logger LOG = LoggerFactory.getLogger(Turns.class);

  private final Header header;
  private final Chains chains;
  private final Engine.Decider decider;
  private final Sequencer sequencer;
  private final SecureRandom random = new SecureRandom();

  Turns(Header header, Engine.Decider decider, Sequencer sequencer) {
    this.header = header;
    this.chains = new Chains(header);
    this.decider = decider;
    this.sequencer = sequencer;
  }

  /** If this throws, a sequence may have been taken and not used, and the ledger must stop. */
  Committer.Work run(Segment segment) {
    List<Entry> transactions = new ArrayList<>(segment.steps.size());
    List<Committer.Refused> refusals = new ArrayList<>(0);
    for (Segment.Step step : segment.steps) {
      segment.job.settle(
          step.index(), run(step, new StepBooks(header, segment, step), transactions, refusals));
    }
    return new Committer.Work(transactions, refusals, sequencer.lastSequence(), segment.durable);
  }

  private Outcome run(
      Segment.Step step,
      StepBooks books,
      List<Entry> transactions,
      List<Committer.Refused> refusals) {
    Caller caller = books.segment().job.caller;
    while (true) {
      Decision decision;
      try {
        Permissions.checkPayees(caller, step.proposal(), books);
        decision = decider.decide(step.proposal(), books, sequencer.nowMicros());
      } catch (RefusalException e) {
        decision = new Decision.Refused(e.refusal());
      } catch (RuntimeException e) {
        LOG.error("The rules failed on a {}; nothing was changed", step.proposal().getType(), e);
        return new Outcome.Refused(
            new Refusal(
                INTERNAL_ERROR, "the server failed and changed nothing; its log has the cause"),
            false);
      }
      if (decision instanceof Decision.Refused refused) {
        return refuse(step, refused.refusal(), refusals);
      }
      Decision.Approved approved = (Decision.Approved) decision;
      Sequencer.Stamp stamp = sequencer.next(approved.deadlineMicros());
      // Without a stamp, a hold expired just after the decision, and the next one will say so.
      if (stamp != null) {
        Applied applied =
            chains.apply(
                approved.stamp(stamp.sequence(), stamp.timeMicros()),
                books::account,
                id -> newSalt());
        Entry entry = new Entry(applied);
        for (int i = 0; i < applied.after().size(); i++) {
          books.executor(applied.after().get(i).id()).advance(entry.head(i));
        }
        transactions.add(entry);
        return new Outcome.Accepted(
            Encoded.receipt(header.getLedgerId(), Sight.of(caller, applied.transaction()), false));
      }
    }
  }

  private Outcome refuse(Segment.Step step, Refusal refusal, List<Committer.Refused> refusals) {
    Key key = step.key();
    if (key != null && KeyUse.remembers(refusal.reason())) {
      KeyUse use = Replays.remember(header.getLedgerId(), step.proposal(), step.keyUse(), refusal);
      refusals.add(new Committer.Refused(key, use, sequencer.lastSequence()));
    }
    return new Outcome.Refused(refusal, false);
  }

  private ByteString newSalt() {
    byte[] salt = new byte[Chains.SALT_BYTES];
    random.nextBytes(salt);
    return UnsafeByteOperations.unsafeWrap(salt);
  }

  /** The books as one step sees them. */
  private record StepBooks(Header header, Segment segment, Segment.Step step) implements Books {
    AccountExecutor executor(String id) {
      for (AccountExecutor executor : step.accounts()) {
        if (executor.id.equals(id)) {
          return executor;
        }
      }
      throw new IllegalStateException("an account was used outside its turn");
    }

    @Override
    public Asset defaultAsset() {
      return header.getDefaultAsset();
    }

    @Override
    public @Nullable Head account(String id) {
      return executor(id).head();
    }

    @Override
    public @Nullable Asset asset(String code) {
      return code.equals(defaultAsset().getCode()) ? defaultAsset() : segment.assets.get(code);
    }

    @Override
    public @Nullable Subject subject(long sequence) {
      return step.subject();
    }
  }
}
