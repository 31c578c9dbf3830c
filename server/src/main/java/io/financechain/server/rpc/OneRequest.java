package io.financechain.server.rpc;

import io.financechain.server.refusal.RefusalException;
import io.grpc.ServerCall;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Listens to a call that takes one request, and acts once that is known to be the only one. */
abstract class OneRequest<Q, A> extends ServerCall.Listener<Supplier<Q>> {
  final Call<A> call;

  private @Nullable Supplier<Q> request;

  OneRequest(Call<A> call) {
    this.call = call;
  }

  /** Whatever this throws fails the call. */
  abstract void act(Q request);

  @Override
  public void onMessage(Supplier<Q> message) {
    if (request != null) {
      call.fail(RefusalException.invalid("the call has more than one request"));
    }
    request = message;
  }

  @Override
  public void onHalfClose() {
    Supplier<Q> only = request;
    request = null;
    if (call.isClosed()) {
      return;
    }
    call.waitForCaller(false);
    call.memory.clear();
    try {
      if (only == null) {
        throw RefusalException.invalid("the call has no request");
      }
      act(only.get());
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
