package io.financechain.server.api.grpc;

import static java.util.Objects.requireNonNull;

import io.financechain.server.access.Caller;
import io.financechain.server.api.auth.Authenticator;
import io.financechain.server.api.limits.Buffers;
import io.financechain.server.api.limits.Capacity;
import io.financechain.server.api.limits.RetryLaterException;
import io.financechain.server.api.metrics.RequestIds;
import io.financechain.server.api.metrics.Traces;
import io.financechain.server.cluster.raft.ForwardingHeaders;
import io.financechain.server.engine.Futures;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.refusal.Statuses;
import io.financechain.server.shares.Holder;
import io.financechain.v1.AdminServiceGrpc;
import io.financechain.v1.ErrorReason;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.protobuf.StatusProto;
import io.opentelemetry.api.trace.Span;
import java.math.BigDecimal;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;
import org.slf4j.spi.LoggingEventBuilder;

/** One call, from its headers until its reply has been read. Any thread may use it. */
final class Call<A> {
  private static final Logger LOG = LoggerFactory.getLogger("io.financechain.requests");

  private static final String OK = "OK";
  private static final @Nullable String BACKUP =
      AdminServiceGrpc.getBackupMethod().getBareMethodName();
  private static final int TOKEN_BYTES_A_PLACE = 8 * 1024;
  private static final Metadata.Key<String> LEADER =
      Metadata.Key.of("financechain-leader", Metadata.ASCII_STRING_MARSHALLER);

  final Buffers.Share memory;

  private final CallGate gate;
  private final ServerCall<?, A> grpc;

  /** Null for a call of the gateway, which watches its own connections. */
  private final @Nullable InboundStream inbound = InboundStream.CURRENT.get();

  private final @Nullable String authorization;
  private final @Nullable String givenId;
  private final boolean forwarded;
  private final @Nullable String rightsAtFirstNode;
  private final @Nullable Span span;
  private final long startNanos = System.nanoTime();

  private volatile @Nullable Caller caller;
  private volatile Holder holder = Holder.STRANGERS;
  private volatile @Nullable String ledger;
  private volatile String leader = "";

  /** Since when the server has waited for the caller; 0 while it does not. */
  private volatile long waitingSinceNanos;

  /** The transport, and a handler at work: a call that is cancelled may still be in a queue. */
  private final AtomicInteger users = new AtomicInteger(1);

  private boolean headersSent;
  private boolean closed;

  Call(CallGate gate, ServerCall<?, A> grpc, Metadata headers) {
    this.gate = gate;
    this.grpc = grpc;
    this.memory = gate.buffers.new Share(this::holder);
    this.authorization = headers.get(Authenticator.HEADER);
    this.givenId = headers.get(RequestIds.KEY);
    this.forwarded = inbound == null && headers.containsKey(ForwardingHeaders.FORWARDED);
    this.rightsAtFirstNode = forwarded ? headers.get(ForwardingHeaders.RIGHTS) : null;
    this.span = gate.traces.begin(grpc.getMethodDescriptor(), headers);
    this.waitingSinceNanos = startNanos | 1;
  }

  /** Asks for the request once the caller is known; or fails the call. */
  void start() {
    if (authorization != null && authorization.length() > Capacity.HEADER_BYTES) {
      fail(Capacity.headersTooLarge());
      return;
    }
    // The caller may go while its token is checked, and its place must be given back after that.
    retain();
    Futures.then(
        authenticate(),
        (known, failure) -> {
          try {
            if (failure != null) {
              fail(failure);
            } else {
              enter(known);
            }
          } catch (RefusalException e) {
            fail(e);
          } finally {
            release();
          }
        });
  }

  private void enter(Caller known) {
    caller = known;
    holder = name().equals(BACKUP) ? Holder.ofBackup(known) : Holder.of(known);
    gate.enter(this);
    if (inbound != null) {
      inbound.onPiece(this::arrived);
    }
    // Asking for two shows a caller who sends more than one.
    grpc.request(2);
  }

  Holder holder() {
    return holder;
  }

  /** Returns for how many open calls it counts. It keeps its token, which may be long. */
  int places() {
    return 1 + (authorization == null ? 0 : authorization.length() / TOKEN_BYTES_A_PLACE);
  }

  /** Checks the token afresh: it may have been revoked, or have expired, during a stream. */
  CompletableFuture<Caller> authenticate() {
    CompletableFuture<Caller> bearer = gate.authenticator.authenticate(authorization);
    if (rightsAtFirstNode != null) {
      bearer = bearer.thenApply(this::requireSameRights);
    }
    String name = ledger;
    return name == null
        ? bearer
        : bearer.thenApply(
            known -> {
              known.requireCoversLedger(name);
              return known;
            });
  }

  /** Only the leader judges a request, so laxer rules there would void those of other nodes. */
  private Caller requireSameRights(Caller here) {
    if (!here.fingerprint().equals(rightsAtFirstNode)) {
      throw new RefusalException(
          ErrorReason.AUTH_UNAVAILABLE,
          "this node and the leader differ on what the token allows; give all nodes the same --auth file or issuer");
    }
    return here;
  }

  /** Notes the request's ledger, or refuses a caller who may not use it. */
  void beAbout(String name) {
    caller().requireCoversLedger(name);
    ledger = name;
  }

  /** Returns whether another node has passed it on. It is then never passed on again. */
  boolean isForwarded() {
    return forwarded;
  }

  Metadata headersToForward() {
    Metadata headers = new Metadata();
    headers.put(RequestIds.KEY, RequestIds.orNew(givenId));
    if (authorization != null) {
      headers.put(Authenticator.HEADER, authorization);
    }
    if (!caller().isAnyone()) {
      headers.put(ForwardingHeaders.RIGHTS, caller().fingerprint());
    }
    if (span != null) {
      Traces.passOn(span, headers);
    }
    return headers;
  }

  /** Has the reply name the gRPC address at which the next call would need no hop, if not empty. */
  void tellOfLeader(String address) {
    leader = address;
  }

  /** Returns the caller, who is known by the time that a request arrives. */
  Caller caller() {
    return requireNonNull(caller);
  }

  /** Says whether it is now the caller who holds the call up. */
  void waitForCaller(boolean waiting) {
    waitingSinceNanos = waiting ? System.nanoTime() | 1 : 0;
  }

  synchronized boolean isClosed() {
    return closed;
  }

  synchronized boolean isReady() {
    return !closed && grpc.isReady();
  }

  /** Tells the caller that the call is on, even if there is nothing to send yet. */
  synchronized void sendHeaders() {
    if (!closed && !headersSent) {
      headersSent = true;
      grpc.sendHeaders(new Metadata());
    }
  }

  synchronized void send(A message) {
    sendHeaders();
    if (!closed) {
      grpc.sendMessage(message);
    }
  }

  void succeed() {
    if (close(OK, false)) {
      grpc.close(Status.OK, withLeader(new Metadata()));
      log(Level.DEBUG, null, OK);
    }
  }

  void fail(Throwable failure) {
    String requestId = RequestIds.orNew(givenId);
    com.google.rpc.Status status =
        RequestIds.logging(
            requestId, () -> RetryLaterException.withDelay(Statuses.of(failure), failure));
    ErrorReason reason = Statuses.reason(status);
    if (close(reason.name(), Statuses.httpCode(status) >= 500)) {
      StatusRuntimeException error = StatusProto.toStatusRuntimeException(status);
      Metadata trailers = requireNonNull(error.getTrailers());
      trailers.put(RequestIds.KEY, requestId);
      grpc.close(error.getStatus(), withLeader(trailers));
      log(
          reason == ErrorReason.INTERNAL_ERROR ? Level.ERROR : Level.DEBUG,
          requestId,
          reason.name());
    }
  }

  /** After a success the SDK goes to that node, and after a failure it avoids it. */
  private Metadata withLeader(Metadata trailers) {
    if (!leader.isEmpty()) {
      trailers.put(LEADER, leader);
    }
    return trailers;
  }

  /** The reply has been read, or the caller has gone. */
  void end() {
    if (close(Status.Code.CANCELLED.name(), false)) {
      log(Level.DEBUG, null, Status.Code.CANCELLED.name());
    }
    release();
  }

  /** Keeps the call's place and memory until {@link #release}, even if its caller goes. */
  void retain() {
    users.incrementAndGet();
  }

  void release() {
    if (users.decrementAndGet() == 0) {
      memory.close();
      gate.leave(this);
    }
  }

  void cutOffIfLate() {
    long since = waitingSinceNanos;
    if (inbound != null && since != 0) {
      inbound.cutOffIfLate(since, gate.capacity.patience());
    }
  }

  /** Counts some of the request, or sheds the call. */
  void arrived(long bytes) {
    try {
      memory.take(bytes);
    } catch (RefusalException e) {
      fail(e);
    }
  }

  /** Returns whether the caller of this is the one to close the call. */
  private boolean close(String outcome, boolean isFault) {
    synchronized (this) {
      if (closed) {
        return false;
      }
      closed = true;
    }
    long now = System.nanoTime();
    waitingSinceNanos = now | 1;
    gate.meters.callEnded(name(), outcome, now - startNanos);
    if (span != null) {
      Traces.end(span, actor(), outcome, isFault);
    }
    return true;
  }

  private void log(Level level, @Nullable String requestId, String outcome) {
    if (!LOG.isEnabledForLevel(level)) {
      return;
    }
    long micros = TimeUnit.NANOSECONDS.toMicros(System.nanoTime() - startNanos);
    LoggingEventBuilder line =
        LOG.atLevel(level)
            .addKeyValue("call", name())
            .addKeyValue("actor", actor())
            .addKeyValue("outcome", outcome)
            .addKeyValue("duration_ms", BigDecimal.valueOf(micros, 3));
    LoggingEventBuilder traced =
        span == null
            ? line
            : line.addKeyValue("trace_id", span.getSpanContext().getTraceId())
                .addKeyValue("span_id", span.getSpanContext().getSpanId());
    RequestIds.logging(
        requestId != null ? requestId : RequestIds.orNew(givenId),
        () -> {
          traced.log(
              "{} by {}: {} in {} ms", name(), Refusal.quote(actor()), outcome, micros / 1000);
          return level;
        });
  }

  private String actor() {
    Caller known = caller;
    return known == null ? "" : known.name();
  }

  private String name() {
    return String.valueOf(grpc.getMethodDescriptor().getBareMethodName());
  }
}
