package io.financechain.server.api.grpc;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.protobuf.Descriptors;
import io.financechain.server.access.Caller;
import io.financechain.server.api.limits.Buffers;
import io.financechain.server.cluster.Node;
import io.financechain.server.engine.Ledgers;
import io.financechain.server.ledger.ApiLevels;
import io.grpc.Context;
import io.grpc.MethodDescriptor;
import io.grpc.protobuf.ProtoMethodDescriptorSupplier;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Sees that a caller may use a request's ledger, and has the request run where that is led. */
final class Dispatch<Q, A> {
  private final MethodDescriptor<Q, A> method;
  private final @Nullable Forwarder forwarder;

  /** Null for a call that is about no one ledger. */
  private final @Nullable Function<Q, String> ledgerOf;

  /** Without a forwarder, every request runs here. */
  Dispatch(MethodDescriptor<Q, A> method, RequestType<Q> type, @Nullable Forwarder forwarder) {
    this.method = method;
    this.forwarder = forwarder;
    this.ledgerOf = type.ledger();
  }

  /** Runs a unary call. One that changes nothing may be run more than once. */
  CompletableFuture<A> unary(
      Call<A> call,
      Q request,
      Supplier<Q> again,
      boolean changes,
      Function<Q, CompletableFuture<A>> here) {
    String group = enter(call, request);
    if (forwarder == null || call.isForwarded()) {
      return here.apply(request);
    }
    return forwarder.send(
        call,
        Context.current(),
        group,
        changes,
        request,
        again,
        (leader, sent) -> {
          if (leader.channel() == null) {
            return here.apply(sent);
          }
          if (leader.apiLevel() == ApiLevels.FIRST) {
            FieldScan.requireKnownToVersionOne(schema().getInputType(), method.streamRequest(sent));
          }
          return ForwardedCall.start(leader.channel(), method, sent, call).reply();
        });
  }

  /** Returns a stream's source. It stays with the leader that gave its first page. */
  Source<A> stream(Call<A> call, Q request, Function<Q, Source<A>> here) {
    String group = enter(call, request);
    Forwarder router = forwarder;
    if (router == null || call.isForwarded()) {
      return here.apply(request);
    }
    Context context = Context.current();
    return new Source<>() {
      private volatile @Nullable Source<A> chosen;

      @Override
      public CompletableFuture<Void> awaitMore() {
        Source<A> source = chosen;
        return source == null ? completedFuture(null) : source.awaitMore();
      }

      @Override
      public CompletableFuture<Source.Page<A>> next(Caller caller, Buffers.Share memory) {
        Source<A> source = chosen;
        return source != null
            ? source.next(caller, memory)
            : router.send(
                call,
                context,
                group,
                false,
                request,
                () -> request,
                (leader, sent) -> {
                  Source<A> tried =
                      leader.channel() == null
                          ? here.apply(sent)
                          : ForwardedCall.start(leader.channel(), method, sent, call);
                  return tried
                      .next(caller, memory)
                      .thenApply(
                          page -> {
                            chosen = tried;
                            return page;
                          });
                });
      }
    };
  }

  private Descriptors.MethodDescriptor schema() {
    return ((ProtoMethodDescriptorSupplier) requireNonNull(method.getSchemaDescriptor()))
        .getMethodDescriptor();
  }

  private String enter(Call<A> call, Q request) {
    if (ledgerOf == null) {
      return Node.CATALOGUE;
    }
    String ledger = Ledgers.nameOrDefault(ledgerOf.apply(request));
    call.beAbout(ledger);
    return ledger;
  }
}
