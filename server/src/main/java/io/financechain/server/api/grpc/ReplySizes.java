package io.financechain.server.api.grpc;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.financechain.format.Limits;
import io.financechain.server.access.Caller;
import io.financechain.server.access.Sight;
import io.financechain.server.ledger.Atomic;
import io.financechain.server.ledger.Change;
import io.financechain.server.ledger.Hold;
import io.financechain.server.ledger.Names;
import io.financechain.server.ledger.Request;
import io.financechain.server.ledger.Subject;
import io.financechain.server.ledger.Submission;
import io.financechain.server.ledger.Write;
import io.financechain.server.store.View;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reckons the most that the answer to a write can take on the wire, before it runs. */
final class ReplySizes {
  /** A full batch of errors just fits. A receipt for two accounts is no larger. */
  static final int ERROR_BYTES = Limits.MESSAGE_BYTES / Limits.BATCH_ITEMS;

  private static final int RECEIPT_BYTES = 69;
  private static final int ACCOUNT_BYTES_WITHOUT_ID = 93;
  private static final int LEG_BYTES_WITHOUT_IDS = 87;
  private static final int TWO_ACCOUNTS_BYTES = 2 * (ACCOUNT_BYTES_WITHOUT_ID + Names.MAX_BYTES);
  private static final int LEG_BYTES = LEG_BYTES_WITHOUT_IDS + 2 * Names.MAX_BYTES;
  private static final long LARGEST_GROUP_BYTES =
      (long) Limits.GROUP_ITEMS * (ERROR_BYTES + LEG_BYTES)
          + (long) Limits.GROUP_LEGS * (TWO_ACCOUNTS_BYTES + LEG_BYTES);

  private final @Nullable View view;
  private final Caller caller;

  /** Whether a receipt may come to have legs by what goes before it in the same call. */
  private final boolean mayChange;

  private ReplySizes(@Nullable View view, Caller caller, boolean mayChange) {
    this.view = view;
    this.caller = caller;
    this.mayChange = mayChange;
  }

  /** Returns the most for some work, whatever the ledger holds. */
  static long atWorst(List<Submission> work) {
    return new ReplySizes(null, Caller.ANYONE, true).sum(work);
  }

  /**
   * Returns the most on a ledger as it is. It stops counting once that is past a message's limit.
   */
  static long in(View view, Caller caller, List<Submission> work) {
    boolean mayChange =
        work.stream()
            .anyMatch(
                next ->
                    !(next instanceof Write write) || write.request().levelTwoFeature() != null);
    return new ReplySizes(view, caller, mayChange).sum(work);
  }

  /** Returns whether the answer can be far larger than the request. */
  static boolean mayBeLarge(Submission submission) {
    return !(submission instanceof Write write)
        || write.request() instanceof Request.Reverse
        || write.request() instanceof Request.Refund;
  }

  private long sum(List<? extends Submission> work) {
    long bytes = 0;
    for (int i = 0; i < work.size() && bytes <= Limits.MESSAGE_BYTES; i++) {
      bytes +=
          work.get(i) instanceof Write write
              ? Math.max(ERROR_BYTES, of(write.request()))
              : Math.min(LARGEST_GROUP_BYTES, sum(((Atomic) work.get(i)).items()));
    }
    return bytes;
  }

  private long of(Request request) {
    if (request instanceof Request.Payment payment) {
      if (payment.hasFlexibleLeg()) {
        return receipt(payment::accounts) + chosenLegs(payment);
      }
      return payment.legCount() == 1 ? 0 : receipt(payment::accounts);
    }
    if (request instanceof Request.Reverse) {
      return reversal(subject(request));
    }
    if (request instanceof Request.CaptureHold capture && capture.amount().isEmpty()) {
      return capture(capture, subject(request));
    }
    return RECEIPT_BYTES
        + (long) Math.min(request.mostLegs(), Limits.TRANSACTION_LEGS) * TWO_ACCOUNTS_BYTES;
  }

  private long reversal(@Nullable Subject original) {
    if (original == null) {
      // It may be anything by the time its turn comes.
      return RECEIPT_BYTES
          + (long) Limits.TRANSACTION_LEGS * (TWO_ACCOUNTS_BYTES + (mayChange ? LEG_BYTES : 0));
    }
    Change change = original.transaction().change();
    if (!Sight.sees(caller, change)) {
      return 0;
    }
    long legs = change.legs().stream().mapToLong(leg -> leg(leg.origin(), leg.destination())).sum();
    return receipt(change::accounts) + (mayChange || original.isRefunded() ? legs : 0);
  }

  private long capture(Request.CaptureHold capture, @Nullable Subject subject) {
    Hold hold = subject == null ? null : subject.hold();
    if (subject == null || hold == null) {
      return mayChange ? ERROR_BYTES + LEG_BYTES : 0;
    }
    Change placement = subject.transaction().change();
    return (mayChange || capture.keepsOpen() || hold.captured() != null)
            && Sight.sees(caller, placement)
        ? receipt(placement::accounts) + leg(hold.origin(), hold.destination())
        : 0;
  }

  private @Nullable Subject subject(Request request) {
    return view == null ? null : view.subject(request.subject());
  }

  private static long chosenLegs(Request.Payment payment) {
    long bytes = 0;
    for (int i = 0; i < payment.legCount(); i++) {
      for (String origin : payment.leg(i).origins()) {
        bytes += leg(origin, payment.leg(i).destination());
      }
    }
    return bytes;
  }

  private static long leg(String origin, String destination) {
    return LEG_BYTES_WITHOUT_IDS + bytes(origin) + bytes(destination);
  }

  private static long receipt(Consumer<Consumer<String>> named) {
    Set<String> accounts = new HashSet<>();
    named.accept(accounts::add);
    return RECEIPT_BYTES
        + accounts.stream().mapToLong(id -> ACCOUNT_BYTES_WITHOUT_ID + bytes(id)).sum();
  }

  private static long bytes(String id) {
    return id.getBytes(UTF_8).length;
  }
}
