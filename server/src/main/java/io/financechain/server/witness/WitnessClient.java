package io.financechain.server.witness;

import static com.google.common.base.Preconditions.checkArgument;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.ByteString;
import io.financechain.format.VerificationException;
import io.financechain.format.Witness;
import io.financechain.server.refusal.HttpFailures;
import io.financechain.server.refusal.Refusal;
import java.io.ByteArrayOutputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Makes the call add-checkpoint. It follows no redirect. */
final class WitnessClient {
  private static final int MAX_REPLY_BYTES = 32 * 1024;
  private static final int MAX_QUOTED = 200;

  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final Duration patience;

  /** How a call ended. */
  sealed interface Answer {}

  /** The line is the witness's true cosignature. */
  record Cosigned(String line) implements Answer {}

  /** The witness wants a proof from the size that it has cosigned last. */
  record Conflict(long size) implements Answer {}

  /** The outcome is a word for the metrics. */
  record Failed(String outcome, String problem) implements Answer {}

  WitnessClient(Duration patience) {
    this.patience = patience;
  }

  /** Returns where a witness takes checkpoints, or throws {@link IllegalArgumentException}. */
  static URI endpoint(Witness witness) {
    URI uri = URI.create(witness.url().orElseThrow().replaceFirst("/$", "") + "/add-checkpoint");
    checkArgument(
        uri.getHost() != null && Set.of("http", "https").contains(String.valueOf(uri.getScheme())),
        "the URL of witness %s must start with https:// or http:// and a host",
        witness.name());
    return uri;
  }

  /** The future does not fail. */
  CompletableFuture<Answer> add(
      Witness witness, long oldSize, List<ByteString> proof, String note) {
    StringBuilder body = new StringBuilder("old ").append(oldSize).append('\n');
    proof.forEach(
        hash -> body.append(Base64.getEncoder().encodeToString(hash.toByteArray())).append('\n'));
    HttpRequest request =
        HttpRequest.newBuilder(endpoint(witness))
            .POST(HttpRequest.BodyPublishers.ofString(body + "\n" + note))
            .build();
    ByteArrayOutputStream reply = new ByteArrayOutputStream();
    CompletableFuture<HttpResponse<Void>> call =
        http.sendAsync(
            request,
            HttpResponse.BodyHandlers.ofByteArrayConsumer(
                part -> part.ifPresent(bytes -> keep(bytes, reply))));
    return call.thenApply(
            response -> answer(witness, note, response.statusCode(), reply.toString(UTF_8)))
        .orTimeout(patience.toMillis(), TimeUnit.MILLISECONDS)
        .exceptionally(
            failure -> {
              call.cancel(true);
              return failure instanceof TimeoutException
                  ? new Failed("slow", "it did not answer within " + patience.toMillis() + " ms")
                  : new Failed("down", "it cannot be reached: " + HttpFailures.cause(failure));
            });
  }

  private static void keep(byte[] bytes, ByteArrayOutputStream reply) {
    reply.write(bytes, 0, Math.min(bytes.length, MAX_REPLY_BYTES - reply.size()));
  }

  private static Answer answer(Witness witness, String note, int status, String reply) {
    if (status == 409 && reply.strip().matches("[0-9]{1,18}")) {
      return new Conflict(Long.parseLong(reply.strip()));
    }
    if (status != 200) {
      String said =
          Refusal.quote(reply.strip().substring(0, Math.min(reply.strip().length(), MAX_QUOTED)));
      return new Failed(
          status >= 500 ? "down" : "refused",
          meaning(status) + " (HTTP " + status + ", " + said + ")");
    }
    try {
      return witness
          .cosignatureOf(note + reply)
          .filter(line -> !reply.contains("\n\n") && !reply.startsWith("\n"))
          .<Answer>map(Cosigned::new)
          .orElse(new Failed("invalid", "its answer has no cosignature by the policy's key"));
    } catch (VerificationException e) {
      return new Failed("invalid", "its answer is no true cosignature: " + e.getMessage());
    }
  }

  private static String meaning(int status) {
    return switch (status) {
      case 403, 404 -> "it does not know this ledger's origin or key";
      case 422 -> "it has cosigned another history of this ledger";
      default -> "it gave no cosignature";
    };
  }
}
