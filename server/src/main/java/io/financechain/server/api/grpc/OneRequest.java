package io.financechain.server.api.grpc;

import io.financechain.server.refusal.RefusalException;
import io.grpc.ServerCall;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Listens to a call that takes one request, and acts once that is known to be the only one. */
abstract class OneRequest<Q, A> extends ServerCall.Listener<Unparsed<Q>> {
  final Call<A> call;

  private @Nullable Unparsed<Q> request;

  OneRequest(Call<A> call) {
    this.call = call;
  }

  /** Whatever this throws fails the call. The supplier parses the request once more. */
  abstract void act(Q request, Supplier<Q> again);

  @Override
  public void onMessage(Unparsed<Q> message) {
    if (request != null) {
      call.fail(RefusalException.invalid("the call has more than one request"));
    }
    request = message;
    // A compressed one is larger than its pieces were.
    call.memory.clear();
    call.arrived(message.bytes());
  }

  @Override
  public void onHalfClose() {
    Unparsed<Q> only = request;
    request = null;
    if (call.isClosed()) {
      return;
    }
    call.waitForCaller(false);
    try {
      if (only == null) {
        throw RefusalException.invalid("the call has no request");
      }
      act(only.parser().get(), only.parser());
    } catch (RuntimeException e) {
      call.fail(e);
    }
  }

  @Override
  public void onComplete() {
    call.end();
  }

  @Override
  public void onCancel() {
    call.end();
  }
}
