package io.financechain.server.gateway;

import com.google.protobuf.Message;
import io.financechain.server.json.Json;
import io.financechain.server.json.Messages;
import io.grpc.ClientCall;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerResponse;

/**
 * A streaming call as server-sent events. Each event's id is its message's `sequence`, which a
 * browser sends back as Last-Event-ID to resume. It asks for more only as the socket drains.
 *
 * <p>The call's threads hand everything to the exchange's event loop.
 */
final class EventStream extends ClientCall.Listener<Message> {
  static final String CONTENT_TYPE = "text/event-stream";

  private static final int WINDOW_MESSAGES = 16;
  private static final long KEEPALIVE_MILLIS = 15_000;

  private final Exchange exchange;
  private final HttpServerResponse response;
  private final ClientCall<Message, Message> call;
  private long keepalive = -1;
  private int unrequested;
  private boolean over;

  private EventStream(Exchange exchange, ClientCall<Message, Message> call) {
    this.exchange = exchange;
    this.response = exchange.request.response();
    this.call = call;
  }

  static void start(Exchange exchange, ClientCall<Message, Message> call, Message.Builder request) {
    String lastSeen = exchange.request.getHeader("Last-Event-ID");
    if (lastSeen != null && !lastSeen.isEmpty()) {
      request.clearField(request.getDescriptorForType().findFieldByName("after_sequence"));
      Messages.setFromText(request, "after_sequence", lastSeen);
    }
    EventStream stream = new EventStream(exchange, call);
    stream
        .response
        .closeHandler(closed -> stream.stop())
        .drainHandler(drained -> stream.requestMore());
    call.start(stream, new Metadata());
    call.sendMessage(request.build());
    call.halfClose();
    call.request(WINDOW_MESSAGES);
  }

  @Override
  public void onHeaders(Metadata headers) {
    onLoop(
        () -> {
          response.putHeader("Content-Type", CONTENT_TYPE).putHeader("Cache-Control", "no-store");
          if (exchange.request.method().equals(HttpMethod.HEAD)) {
            stop();
            response.end();
            return;
          }
          response.setChunked(true).write(":\n\n");
          keepalive = exchange.context.owner().setPeriodic(KEEPALIVE_MILLIS, timer -> keepAlive());
        });
  }

  @Override
  public void onMessage(Message message) {
    String event =
        "id: "
            + message.getField(message.getDescriptorForType().findFieldByName("sequence"))
            + "\ndata: "
            + Json.print(message)
            + "\n\n";
    onLoop(
        () -> {
          response.write(event);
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
          if (response.headWritten()) {
            response.end(
                status.isOk()
                    ? ""
                    : "event: error\ndata: " + Errors.versioned(Errors.status(failure)) + "\n\n");
          } else {
            exchange.fail(failure);
          }
        });
  }

  private void requestMore() {
    if (!over && unrequested > 0 && !response.writeQueueFull()) {
      int count = unrequested;
      unrequested = 0;
      call.request(count);
    }
  }

  private void keepAlive() {
    if (!response.writeQueueFull()) {
      response.write(":\n\n");
    }
  }

  private void stop() {
    over = true;
    exchange.context.owner().cancelTimer(keepalive);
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
