package io.financechain.server.api.http;

import com.google.protobuf.Message;
import io.financechain.server.json.Messages;
import io.financechain.server.refusal.RefusalException;
import io.grpc.ClientCall;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.http.HttpVersion;
import org.jspecify.annotations.Nullable;

/**
 * A streaming call as an HTTP response. It asks for more only as the socket drains.
 *
 * <p>The call's threads hand everything to the exchange's event loop.
 */
final class StreamingResponse extends ClientCall.Listener<Message> {
  /** The parameter of a query that ends a stream of events. */
  static final String SECONDS = "seconds";

  static final int MAX_SECONDS = 3600;

  private static final int WINDOW_MESSAGES = 4;
  private static final long KEEPALIVE_MILLIS = 15_000;
  private static final String NO_EVENT = ":\n\n";

  private final Exchange exchange;
  private final HttpServerResponse response;
  private final ClientCall<Message, Message> call;
  private final Framing framing;

  /** How long it lasts, or 0 for no limit. */
  private final int seconds;

  private long ending = -1;
  private long keepalive = -1;
  private int unrequested;
  private boolean over;

  private StreamingResponse(
      Exchange exchange, ClientCall<Message, Message> call, Framing framing, int seconds) {
    this.seconds = seconds;
    this.exchange = exchange;
    this.response = exchange.request.response();
    this.call = call;
    this.framing = framing;
  }

  static void start(
      Exchange exchange,
      ClientCall<Message, Message> call,
      Framing framing,
      Message.Builder request,
      @Nullable String seconds) {
    if (seconds != null
        && !(seconds.matches("[1-9][0-9]{0,3}") && Integer.parseInt(seconds) <= MAX_SECONDS)) {
      throw RefusalException.invalid(SECONDS + " must be a whole number from 1 to " + MAX_SECONDS);
    }
    String lastSeen = exchange.request.getHeader("Last-Event-ID");
    if (framing == Framing.EVENTS && lastSeen != null && !lastSeen.isEmpty()) {
      request.clearField(request.getDescriptorForType().findFieldByName("after_sequence"));
      Messages.setFromText(request, "after_sequence", lastSeen);
    }
    StreamingResponse relay =
        new StreamingResponse(
            exchange, call, framing, seconds == null ? 0 : Integer.parseInt(seconds));
    relay
        .response
        .closeHandler(closed -> relay.stop())
        .drainHandler(drained -> relay.requestMore());
    exchange.watchdog.waitForServer();
    call.start(relay, exchange.headers());
    call.sendMessage(request.build());
    call.halfClose();
    call.request(WINDOW_MESSAGES);
  }

  @Override
  public void onHeaders(Metadata headers) {
    onLoop(
        () -> {
          response
              .putHeader("Content-Type", framing.contentType)
              .putHeader("Cache-Control", "no-store")
              // Otherwise nginx holds a stream back until its buffer is full.
              .putHeader("X-Accel-Buffering", "no");
          if (exchange.request.method().equals(HttpMethod.HEAD)) {
            stop();
            response.end();
            return;
          }
          response.setChunked(true);
          if (exchange.request.version() == HttpVersion.HTTP_1_0) {
            // It has no chunks, so only the end of the connection can end the body.
            exchange.closeAfterAnswer();
            exchange.watchdog.endsBodyByClosing();
          }
          if (framing == Framing.EVENTS) {
            response.write(NO_EVENT);
            keepalive =
                exchange.context.owner().setPeriodic(KEEPALIVE_MILLIS, timer -> keepAlive());
          }
          if (seconds > 0) {
            ending =
                exchange
                    .context
                    .owner()
                    .setTimer(
                        1000L * seconds,
                        timer -> {
                          stop();
                          response.end();
                        });
          }
        });
  }

  @Override
  public void onMessage(Message message) {
    Buffer frame = framing.frame(message);
    onLoop(
        () -> {
          response.write(frame);
          unrequested++;
          requestMore();
        });
  }

  @Override
  public void onClose(Status status, Metadata trailers) {
    onLoop(
        () -> {
          stop();
          StatusRuntimeException failure = status.asRuntimeException(trailers);
          if (status.isOk()) {
            response.end();
          } else if (!response.headWritten()) {
            exchange.fail(failure);
          } else if (framing == Framing.EVENTS) {
            response.end(
                "event: error\ndata: " + Errors.versioned(Errors.status(failure)) + "\n\n");
          } else {
            // A body that breaks off is the only way left to say that the file is not whole.
            exchange.watchdog.drop();
          }
        });
  }

  private void requestMore() {
    if (over) {
      return;
    }
    if (response.writeQueueFull()) {
      exchange.watchdog.waitForCaller();
      return;
    }
    exchange.watchdog.waitForServer();
    if (unrequested > 0) {
      int count = unrequested;
      unrequested = 0;
      call.request(count);
    }
  }

  private void keepAlive() {
    if (!response.writeQueueFull()) {
      response.write(NO_EVENT);
    }
  }

  private void stop() {
    over = true;
    exchange.watchdog.waitForCaller();
    exchange.context.owner().cancelTimer(keepalive);
    exchange.context.owner().cancelTimer(ending);
    call.cancel("the HTTP request has ended", null);
  }

  private void onLoop(Runnable action) {
    exchange.context.runOnContext(
        now -> {
          if (!over) {
            action.run();
          }
        });
  }
}
