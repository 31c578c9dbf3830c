package io.financechain.server.gateway;

import static io.financechain.v1.ErrorReason.METHOD_NOT_ALLOWED;
import static io.financechain.v1.ErrorReason.REQUEST_TOO_LARGE;
import static java.util.Objects.requireNonNull;

import com.google.protobuf.Message;
import com.google.rpc.Status;
import io.financechain.server.json.Json;
import io.financechain.server.refusal.RefusalException;
import io.financechain.server.refusal.Statuses;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.MethodDescriptor;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.StreamObserver;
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
import java.util.function.Function;

/** One HTTP request and its answer. It belongs to the event loop that made it. */
final class Exchange {
  static final String JSON = "application/json";
  static final String TEXT = "text/plain; charset=utf-8";

  /**
   * Larger JSON is read and printed on a worker, as it would hold up the loop's other connections.
   */
  private static final int BRIEF_BYTES = 32 * 1024;

  final HttpServerRequest request;
  final Context context = requireNonNull(Vertx.currentContext());

  Exchange(HttpServerRequest request) {
    this.request = request;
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

  /** Reads the whole body as text and parses it. It must be called before the handler returns. */
  <T> Future<T> readBody(int limitBytes, Function<String, T> parser) {
    return body(limitBytes)
        .compose(
            body ->
                compute(
                    body.length(),
                    () ->
                        parser.apply(
                            Encodings.body(body.getBytes(), request.getHeader("Content-Type")))));
  }

  /** Returns the Idempotency-Key header without its quotes, or empty if there is none. */
  String idempotencyKey() {
    List<String> values = request.headers().getAll("Idempotency-Key");
    if (values.isEmpty()) {
      return "";
    }
    String key = Encodings.header("Idempotency-Key", values.get(0));
    if (key.length() >= 2 && key.startsWith("\"") && key.endsWith("\"")) {
      key = key.substring(1, key.length() - 1).replaceAll("\\\\([\"\\\\])", "$1");
    }
    if (key.isEmpty() || values.size() > 1) {
      throw RefusalException.invalid(
          "the Idempotency-Key header must be given once and not be empty");
    }
    return key;
  }

  /** Makes a unary call, whose result comes back on this exchange's event loop. */
  <Q, A> Future<A> call(Channel services, MethodDescriptor<Q, A> method, Q message) {
    Promise<A> reply = Promise.promise();
    ClientCalls.asyncUnaryCall(
        services.newCall(method, CallOptions.DEFAULT),
        message,
        new StreamObserver<>() {
          @Override
          public void onNext(A answer) {
            context.runOnContext(now -> reply.tryComplete(answer));
          }

          @Override
          public void onError(Throwable failure) {
            context.runOnContext(now -> reply.tryFail(failure));
          }

          @Override
          public void onCompleted() {}
        });
    return reply.future();
  }

  Future<String> print(Message message) {
    return compute(message.getSerializedSize(), () -> Json.print(message));
  }

  void answer(int status, String contentType, String body) {
    HttpServerResponse response = request.response();
    if (!response.closed() && !response.ended()) {
      Buffer bytes = Buffer.buffer(body);
      response
          .setStatusCode(status)
          .putHeader("Content-Type", contentType)
          .putHeader("Content-Length", Integer.toString(bytes.length()))
          .end(bytes);
    }
  }

  /** Answers with an error, in the form that the path's callers expect. */
  void fail(Throwable failure) {
    Status status = Errors.status(failure);
    int code = Statuses.httpCode(status);
    if (code == 429) {
      request.response().putHeader("Retry-After", "1");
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
    boolean awaitsContinue = "100-continue".equalsIgnoreCase(request.getHeader("Expect"));
    String declared = request.getHeader("Content-Length");
    if (declared != null && Long.parseLong(declared) > limitBytes) {
      if (awaitsContinue) {
        // The body will never come, so the connection could not find the start of the next request.
        request
            .response()
            .putHeader("Connection", "close")
            .endHandler(sent -> request.connection().close());
      }
      return Future.failedFuture(tooLarge(limitBytes));
    }
    if (awaitsContinue) {
      request.response().writeContinue();
    }
    Promise<Buffer> whole = Promise.promise();
    Buffer body = Buffer.buffer();
    request.handler(
        chunk -> {
          if (body.length() + chunk.length() > limitBytes) {
            whole.tryFail(tooLarge(limitBytes));
          } else if (!whole.future().isComplete()) {
            body.appendBuffer(chunk);
          }
        });
    request.exceptionHandler(
        e -> whole.tryFail(RefusalException.invalid("the body did not arrive whole")));
    request.endHandler(end -> whole.tryComplete(body));
    return whole.future();
  }

  private static RefusalException tooLarge(int limitBytes) {
    String limit =
        limitBytes >= 1 << 20 ? (limitBytes >> 20) + " MiB" : (limitBytes >> 10) + " KiB";
    return new RefusalException(REQUEST_TOO_LARGE, "the body is past the limit of " + limit);
  }
}
