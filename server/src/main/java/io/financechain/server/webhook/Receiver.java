package io.financechain.server.webhook;

import io.financechain.server.refusal.HttpFailures;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** The URL that gets the deliveries. It may hold a secret, so no message has it. */
public final class Receiver {
  private final HttpClient http =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .followRedirects(HttpClient.Redirect.NEVER)
          .build();
  private final URI url;
  private final Secrets secrets;
  private final Duration patience;

  public Receiver(URI url, Secrets secrets, Duration patience) {
    this.url = url;
    this.secrets = secrets;
    this.patience = patience;
  }

  /** Makes one attempt. Its result is empty after a 2xx, and else says why it failed. */
  CompletableFuture<String> post(String id, String body) {
    long now = Instant.now().getEpochSecond();
    CompletableFuture<HttpResponse<Void>> call =
        http.sendAsync(
            HttpRequest.newBuilder(url)
                .header("Content-Type", "application/json")
                .header("User-Agent", "FinanceChain")
                .header("webhook-id", id)
                .header("webhook-timestamp", Long.toString(now))
                .header("webhook-signature", secrets.sign(id, now, body))
                .POST(HttpRequest.BodyPublishers.ofString(body))
                .build(),
            HttpResponse.BodyHandlers.discarding());
    return call.thenApply(response -> problem(response.statusCode()))
        .orTimeout(patience.toMillis(), TimeUnit.MILLISECONDS)
        .exceptionally(
            failure -> {
              call.cancel(true);
              return failure instanceof TimeoutException
                  ? "it did not answer within " + patience.toMillis() + " ms"
                  : "it cannot be reached: " + HttpFailures.cause(failure);
            });
  }

  private static String problem(int status) {
    return switch (status / 100) {
      case 2 -> "";
      case 3 -> "it answered " + status + ", and no redirect is followed";
      default -> "it answered " + status;
    };
  }
}
