package io.financechain.server.witness;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import com.google.common.net.InetAddresses;
import com.google.common.primitives.Bytes;
import com.google.common.primitives.Longs;
import com.google.protobuf.ByteString;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.financechain.client.Verifier;
import io.financechain.format.SigningKey;
import io.financechain.format.VerificationException;
import io.financechain.v1.Checkpoint;
import io.financechain.v1.ConsistencyProof;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;

/**
 * A witness on loopback for the demo. It cosigns only what extends the last checkpoint that it saw,
 * but being the operator's own it proves nothing.
 */
public final class DemoWitness {
  private static final String NAME = "witness.demo";
  private static final int MAX_REQUEST_BYTES = 16 * 1024;

  private final SigningKey key = SigningKey.generate();
  private final byte[] typedKey =
      ByteString.copyFrom(new byte[] {4}).concat(key.publicKey()).toByteArray();
  private final byte[] keyId =
      Arrays.copyOf(
          Hashing.sha256()
              .newHasher()
              .putString(NAME + "\n", UTF_8)
              .putBytes(typedKey)
              .hash()
              .asBytes(),
          4);
  private final Map<String, Checkpoint> latest = new HashMap<>();
  private final Verifier verifier;
  private final HttpServer http;

  /** Starts one for the server that has this verifier key. */
  public DemoWitness(String verifierKey) throws IOException {
    this.verifier = new Verifier(verifierKey);
    this.http =
        HttpServer.create(new InetSocketAddress(InetAddresses.forString("127.0.0.1"), 0), 0);
    http.createContext("/add-checkpoint", this::handle);
    http.start();
  }

  /** Returns a policy whose quorum it is. */
  public String policy() {
    return "witness demo %s+%s+%s http://127.0.0.1:%s\nquorum demo\n"
        .formatted(
            NAME,
            HexFormat.of().formatHex(keyId),
            Base64.getEncoder().encodeToString(typedKey),
            http.getAddress().getPort());
  }

  private void handle(HttpExchange exchange) throws IOException {
    String[] parts =
        new String(exchange.getRequestBody().readNBytes(MAX_REQUEST_BYTES), UTF_8).split("\n\n", 2);
    try {
      Checkpoint offered = Checkpoint.newBuilder().setNote(parts[parts.length - 1]).build();
      String ledger = verifier.verifyCheckpoint(offered).ledgerId();
      Checkpoint known = latest.get(ledger);
      long size = known == null ? 0 : verifier.verifyCheckpoint(known).size();
      if (!(parts[0] + "\n").startsWith("old " + size + "\n")) {
        answer(exchange, 409, size + "\n");
        return;
      }
      if (known != null && size > 0) {
        verifier.verifyExtension(
            known,
            offered,
            ConsistencyProof.newBuilder()
                .addAllHashes(
                    parts[0]
                        .lines()
                        .skip(1)
                        .map(hash -> ByteString.copyFrom(Base64.getDecoder().decode(hash)))
                        .toList())
                .build());
      }
      latest.put(ledger, offered);
      answer(exchange, 200, cosignature(offered.getNote()));
    } catch (VerificationException | IllegalArgumentException e) {
      answer(exchange, 422, e.getMessage() + "\n");
    }
  }

  private String cosignature(String note) {
    long seconds = Instant.now().getEpochSecond();
    ByteString signature =
        key.sign(
            ByteString.copyFromUtf8(
                "cosignature/v1\ntime "
                    + seconds
                    + "\n"
                    + note.substring(0, note.indexOf("\n\n") + 1)));
    return "— "
        + NAME
        + " "
        + Base64.getEncoder()
            .encodeToString(
                Bytes.concat(keyId, Longs.toByteArray(seconds), signature.toByteArray()))
        + "\n";
  }

  private static void answer(HttpExchange exchange, int status, String text) throws IOException {
    byte[] body = text.getBytes(UTF_8);
    exchange.sendResponseHeaders(status, body.length);
    exchange.getResponseBody().write(body);
    exchange.close();
  }
}
