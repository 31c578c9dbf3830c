package io.financechain.server.app;

import static java.util.Objects.requireNonNullElse;

import ch.qos.logback.classic.encoder.JsonEncoder;
import ch.qos.logback.classic.spi.ILoggingEvent;
import io.financechain.server.json.Json;
import java.util.List;
import org.slf4j.event.KeyValuePair;

/** Prints a log's event as one JSON object, in which each of its pairs is a field. */
final class JsonLog extends JsonEncoder {
  JsonLog() {
    setWithSequenceNumber(false);
    setWithNanoseconds(false);
    setWithContext(false);
    setWithMessage(false);
    setWithArguments(false);
    setWithKVPList(false);
    setWithFormattedMessage(true);
  }

  @Override
  protected void appendCustomFields(StringBuilder json, ILoggingEvent event) {
    for (KeyValuePair pair :
        requireNonNullElse(event.getKeyValuePairs(), List.<KeyValuePair>of())) {
      json.append(',')
          .append(Json.quote(pair.key))
          .append(':')
          .append(
              pair.value instanceof Number ? pair.value : Json.quote(String.valueOf(pair.value)));
    }
  }
}
