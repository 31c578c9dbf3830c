package io.financechain.server.api.http;

import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import io.financechain.server.json.Json;
import io.vertx.core.buffer.Buffer;

/** How the messages of a streaming call make an HTTP body. */
enum Framing {
  /**
   * Server-sent events. Each one's id is its message's `sequence`, which a browser sends back as
   * Last-Event-ID to resume.
   */
  EVENTS("text/event-stream"),

  /** The messages' `data`, end to end. */
  FILE("application/octet-stream");

  final String contentType;

  Framing(String contentType) {
    this.contentType = contentType;
  }

  static Framing of(Route route) {
    return route.schema().getOutputType().findFieldByName("data") != null ? FILE : EVENTS;
  }

  Buffer frame(Message message) {
    return this == FILE
        ? Buffer.buffer(((ByteString) field(message, "data")).toByteArray())
        : Buffer.buffer(
            "id: " + field(message, "sequence") + "\ndata: " + Json.print(message) + "\n\n");
  }

  private static Object field(Message message, String name) {
    return message.getField(message.getDescriptorForType().findFieldByName(name));
  }
}
