package io.financechain.server.api.http;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.financechain.format.Limits;
import io.financechain.server.fuzz.Target;
import io.financechain.server.json.Json;
import io.financechain.server.refusal.RefusalException;
import io.financechain.v1.Signature;
import io.financechain.v1.TransferRequest;
import java.util.List;

/** A body is refused, or means the same when it is written plainly. */
public final class EventTarget implements Target {
  @Override
  public List<byte[]> seeds() {
    String json =
        "{\"type\":\"Transfer\",\"origin\":100,\"destination\":\"z\\u00e9\",\"amount\":1.5e1,\"x\":[{}],\"signatures\":[{\"signature\":\"AA==\"}]}";
    return List.of(
        json.getBytes(UTF_8),
        json.getBytes(UTF_16),
        "type=deposit&destination=a%20b&amount=10.5".getBytes(UTF_8));
  }

  @Override
  public boolean takes(byte[] input) {
    Event event;
    try {
      event = Event.parse(Encodings.body(input, null));
    } catch (RefusalException e) {
      return false;
    }
    TransferRequest request = event.transfer("");
    assertThat(TransferRequest.newBuilder().setOriginBytes(request.getOriginBytes()).getOrigin())
        .isEqualTo(event.origin());
    if (event.amount().length() <= Limits.AMOUNT_CHARACTERS) {
      assertThat(
              Event.parse(
                  Json.print(request).replaceFirst("\\{", "{\"type\":\"" + event.type() + "\",")))
          .usingRecursiveComparison()
          .ignoringFields("conditions")
          .withEqualsForType(Object::equals, Signature.class)
          .isEqualTo(event);
    }
    return true;
  }
}
