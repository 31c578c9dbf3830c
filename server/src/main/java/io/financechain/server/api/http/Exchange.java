package io.financechain.server.api.http;

import static io.financechain.v1.ErrorReason.METHOD_NOT_ALLOWED;
import static io.financechain.v1.ErrorReason.REQUEST_TOO_LARGE;
import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import com.google.rpc.Status;
import io.financechain.server.access.Caller;
import io.financechain.server.api.auth.Authenticator;
import io.financechain.server.api.limits.Buffers;
import io.financechain.server.api.limits.RetryLaterException;
import io.financechain.server.api.metrics.Meters;
import io.financechain.server.api.metrics.RequestIds;
import io.financechain.server.api.metrics.Traces;
import io.financechain.server.json.Json;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.refusal.Statuses;
import io.financechain.server.shares.Holder;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.vertx.core.AsyncResult;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One HTTP request and its answer. It belongs to the event loop that made it. */
final class Exchange {
  static final String JSON = "application/json";
  static final String TEXT = "text/plain; charset=utf-8";

  /**
   * Larger JSON is read and printed on a worker, as it would hold up the loop's other connections.
   */
  private static final int BRIEF_BYTES = 32 * 1024;

  /**
   * Roughly what a byte of a body, or of a reply's message, takes while it is parsed or printed.
   */
  private static final int HEAP_PER_BYTE = 6;

  /** Such a body costs less than its headers may, so only its call checks the token. */
  private static final int SMALL_BYTES = 512;

  private static final int PIECE_BYTES = 16 * 1024;

  final HttpServerRequest request;
  final Context context = requireNonNull(Vertx.currentContext());

  final Connections.Watchdog watchdog;

  private final Buffers.Share memory;
  private final Meters meters;
  private final Authenticator authenticator;
  private final String requestId;
  private boolean awaitsContinue;

  /** Whether the body was read before the caller was known. */
  private boolean owesAuthentication;

  Exchange(HttpServerRequest request, Connections.Watchdog watchdog, Gateway.Parts parts) {
    this.request = request;
    this.watchdog = watchdog;
    this.awaitsContinue = "100-continue".equalsIgnoreCase(request.getHeader("Expect"));
    this.memory = parts.buffers().new Share(this::holder);
    this.meters = parts.meters();
    this.authenticator = parts.authenticator();
    this.requestId = RequestIds.orNew(request.getHeader(RequestIds.HEADER));
    request.response().putHeader(RequestIds.HEADER, requestId);
    watchdog.waitForCaller();
  }

  /** Returns the headers that the services need. */
  Metadata headers() {
    Metadata headers = new Metadata();
    headers.put(RequestIds.KEY, requestId);
    String authorization = authorization();
    if (authorization != null) {
      headers.put(Authenticator.HEADER, authorization);
    }
    passOn(Traces.PARENT, headers);
    passOn(Traces.STATE, headers);
    return headers;
  }

  private void passOn(Metadata.Key<String> header, Metadata headers) {
    if (request.headers().contains(header.name())) {
      headers.put(header, String.join(",", request.headers().getAll(header.name())));
    }
  }

  /** The services do this for each call. It is here for what comes before one, or needs none. */
  Future<Caller> authenticate() {
    CompletableFuture<Caller> caller = authenticator.authenticate(authorization());
    if (caller.isDone() && !caller.isCompletedExceptionally()) {
      return Future.succeededFuture(caller.join());
    }
    request.pause();
    return Future.fromCompletionStage(caller, context)
        .andThen(known -> context.runOnContext(later -> request.resume()));
  }

  /** A JWT is remembered by the time that its call takes memory. */
  private Holder holder() {
    return authenticator
        .authenticate(authorization())
        .handle((caller, failure) -> failure == null ? Holder.of(caller) : Holder.STRANGERS)
        .getNow(Holder.STRANGERS);
  }

  private @Nullable String authorization() {
    return request.getHeader("Authorization");
  }

  /** Refuses a method other than these. HEAD is allowed wherever GET is. */
  void allow(Set<String> methods) {
    if (!methods.contains(method())) {
      String allowed = String.join(", ", new TreeSet<>(methods)).replace("GET", "GET, HEAD");
      request.response().putHeader("Allow", allowed);
      throw new RefusalException(METHOD_NOT_ALLOWED, "this path takes only " + allowed);
    }
  }

  /** Returns the method, with GET for HEAD: the server leaves out the body by itself. */
  String method() {
    return request.method().equals(HttpMethod.HEAD) ? "GET" : request.method().name();
  }

  /**
   * Reads the whole body as text and parses it; a large one only if the caller is known. It must be
   * called before the handler returns.
   */
  <T> Future<T> readBody(int limitBytes, Function<String, T> parser) {
    String declared = request.getHeader("Content-Length");
    owesAuthentication =
        !awaitsContinue
            && !request.headers().contains("Transfer-Encoding")
            && declared != null
            && Long.parseLong(declared) <= SMALL_BYTES;
    return (owesAuthentication
            ? body(limitBytes)
            : authenticate().compose(caller -> body(limitBytes)))
        .compose(
            body ->
                compute(
                    body.length(),
                    () ->
                        parser.apply(
                            Encodings.body(body.getBytes(), request.getHeader("Content-Type")))));
  }

  /**
   * Returns the Idempotency-Key header without its quotes, or else the key of the request's own
   * field, which may be empty.
   */
  String idempotencyKey(String inField) {
    List<String> values = request.headers().getAll("Idempotency-Key");
    if (values.isEmpty()) {
      return inField;
    }
    String key = Encodings.header("Idempotency-Key", values.get(0));
    if (key.length() >= 2 && key.startsWith("\"") && key.endsWith("\"")) {
      key = key.substring(1, key.length() - 1).replaceAll("\\\\([\"\\\\])", "$1");
    }
    if (key.isEmpty() || values.size() > 1) {
      throw RefusalException.invalid(
          "the Idempotency-Key header must be given once and not be empty");
    }
    if (!inField.isEmpty() && !inField.equals(key)) {
      throw RefusalException.invalid("idempotency_key and the Idempotency-Key header differ");
    }
    return key;
  }

  /** Makes a unary call, whose result comes back on this exchange's event loop. */
  <Q, A> Future<A> call(Channel services, MethodDescriptor<Q, A> method, Q message) {
    Promise<A> reply = Promise.promise();
    watchdog.waitForServer();
    ClientCall<Q, A> call = services.newCall(method, CallOptions.DEFAULT);
    request.response().closeHandler(closed -> call.cancel("the connection has closed", null));
    call.start(
        new ClientCall.Listener<>() {
          private @Nullable A answer;

          @Override
          public void onMessage(A only) {
            answer = only;
          }

          @Override
          public void onClose(io.grpc.Status status, Metadata trailers) {
            AsyncResult<A> result =
                status.isOk()
                    ? Future.succeededFuture(answer)
                    : Future.failedFuture(status.asRuntimeException(trailers));
            context.runOnContext(now -> reply.handle(result));
          }
        },
        headers());
    call.request(1);
    // The loop first reads its other sockets, so that their writes reach the ledger together.
    context.runOnContext(
        later -> {
          call.sendMessage(message);
          call.halfClose();
        });
    return reply.future();
  }

  /** The reply to a call that changed nothing can still be shed. */
  Future<String> print(Message message, boolean mayShed) {
    int bytes = message.getSerializedSize();
    memory.clear();
    if (mayShed) {
      memory.take((long) HEAP_PER_BYTE * bytes);
    } else {
      memory.force((long) HEAP_PER_BYTE * bytes);
    }
    return compute(bytes, () -> Json.print(message));
  }

  void answer(int status, String contentType, String body) {
    Buffer bytes = Buffer.buffer(body);
    if (begin(status, contentType, bytes.length())) {
      memory.force(bytes.length());
      request.response().end(bytes).onComplete(sent -> memory.close());
    }
  }

  /**
   * Answers with bytes that many share. Each piece waits for the last, so a slow reader costs one.
   */
  void answerInPieces(int status, String contentType, ByteString body) {
    if (begin(status, contentType, body.size())) {
      send(body);
    }
  }

  private void send(ByteString rest) {
    if (rest.size() <= PIECE_BYTES) {
      request.response().end(Buffer.buffer(rest.toByteArray()));
      return;
    }
    request
        .response()
        .write(Buffer.buffer(rest.substring(0, PIECE_BYTES).toByteArray()))
        .onSuccess(
            sent ->
                context.runOnContext(
                    later -> {
                      if (!request.response().closed()) {
                        send(rest.substring(PIECE_BYTES));
                      }
                    }));
  }

  /** Returns false if there is nobody left to answer. */
  private boolean begin(int status, String contentType, int bytes) {
    HttpServerResponse response = request.response();
    if (response.closed() || response.ended()) {
      memory.close();
      return false;
    }
    if (awaitsContinue) {
      // The body will never come, so the connection could not find the start of the next request.
      closeAfterAnswer();
    }
    memory.clear();
    watchdog.waitForCaller();
    meters.httpAnswered(status);
    response
        .setStatusCode(status)
        .putHeader("Content-Type", contentType)
        .putHeader("Content-Length", Integer.toString(bytes));
    return true;
  }

  void closeAfterAnswer() {
    HttpServerResponse response = request.response();
    response
        // Any earlier, and Vert.x would grant the keep-alive that HTTP/1.0 asked for.
        .headersEndHandler(ready -> response.headers().set("Connection", "close"))
        .endHandler(sent -> request.connection().close());
  }

  /** Answers with an error, in the form that the path's callers expect. */
  void fail(Throwable failure) {
    if (owesAuthentication && failure instanceof RefusalException) {
      // A caller who is unknown is told that, and not what is wrong with the request.
      owesAuthentication = false;
      authenticate().onComplete(known -> fail(known.failed() ? known.cause() : failure));
      return;
    }
    Status status = RequestIds.logging(requestId, () -> Errors.status(failure));
    int code = Statuses.httpCode(status);
    if (code == 429) {
      long millis = RetryLaterException.delayOf(status).toMillis();
      request
          .response()
          .putHeader("Retry-After", Long.toString(Math.max(1, (millis + 999) / 1000)));
    } else if (code == 401) {
      request.response().putHeader("WWW-Authenticate", "Bearer");
    }
    answer(
        code,
        JSON,
        Router.isVersioned(request)
            ? Errors.versioned(status)
            : Errors.original(status.getMessage()));
  }

  private <T> Future<T> compute(int bytes, Callable<T> work) {
    if (bytes > BRIEF_BYTES) {
      return context.executeBlocking(work, false);
    }
    try {
      return Future.succeededFuture(work.call());
    } catch (Exception e) {
      return Future.failedFuture(e);
    }
  }

  private Future<Buffer> body(int limitBytes) {
    String declared = request.getHeader("Content-Length");
    if (declared != null && Long.parseLong(declared) > limitBytes) {
      return Future.failedFuture(tooLarge(limitBytes));
    }
    if (awaitsContinue) {
      awaitsContinue = false;
      request.response().writeContinue();
    }
    Promise<Buffer> whole = Promise.promise();
    Buffer body = Buffer.buffer();
    request.handler(
        chunk -> {
          if (body.length() + chunk.length() > limitBytes) {
            whole.tryFail(tooLarge(limitBytes));
          } else if (!whole.future().isComplete()) {
            try {
              memory.take((long) HEAP_PER_BYTE * chunk.length());
              body.appendBuffer(chunk);
            } catch (RefusalException e) {
              whole.fail(e);
            }
          }
        });
    request.exceptionHandler(
        e -> whole.tryFail(RefusalException.invalid("the body did not arrive whole")));
    request.endHandler(end -> whole.tryComplete(body));
    // The rest of a refused body may take long to arrive, and what came must not be kept meanwhile.
    whole.future().onFailure(refused -> request.handler(null).endHandler(null));
    return whole.future();
  }

  private static RefusalException tooLarge(int limitBytes) {
    String limit =
        limitBytes >= 1 << 20 ? (limitBytes >> 20) + " MiB" : (limitBytes >> 10) + " KiB";
    return new RefusalException(REQUEST_TOO_LARGE, "the body is past the limit of " + limit);
  }
}
