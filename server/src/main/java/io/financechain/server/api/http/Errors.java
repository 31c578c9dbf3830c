package io.financechain.server.api.http;

import com.google.rpc.Code;
import com.google.rpc.Status;
import io.financechain.server.json.Json;
import io.financechain.server.refusal.Statuses;
import io.grpc.StatusRuntimeException;
import io.grpc.protobuf.StatusProto;
import java.util.stream.Collectors;

/** Prints failures as HTTP bodies. */
final class Errors {
  private Errors() {}

  /** Returns the status of a failed call, or of a failure in the gateway itself. */
  static Status status(Throwable failure) {
    if (failure instanceof StatusRuntimeException e) {
      return StatusProto.fromStatusAndTrailers(e.getStatus(), e.getTrailers());
    }
    return Statuses.of(failure);
  }

  /** The form of AIP-193. */
  static String versioned(Status status) {
    return "{\"error\":{\"code\":%s,\"status\":\"%s\",\"message\":%s,\"details\":[%s]}}"
        .formatted(
            Statuses.httpCode(status),
            Code.forNumber(status.getCode()),
            Json.quote(status.getMessage()),
            status.getDetailsList().stream().map(Json::print).collect(Collectors.joining(",")));
  }

  /** The form of the original routes. */
  static String original(String cause) {
    return "{\"error\":" + Json.quote(cause) + "}";
  }
}
