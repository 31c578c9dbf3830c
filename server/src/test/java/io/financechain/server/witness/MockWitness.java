package io.financechain.server.witness;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.primitives.Longs;
import com.google.protobuf.ByteString;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.financechain.client.Verifier;
import io.financechain.format.Sha256;
import io.financechain.format.SigningKey;
import io.financechain.format.TreeHead;
import io.financechain.format.VerificationException;
import io.financechain.v1.Checkpoint;
import io.financechain.v1.ConsistencyProof;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Base64;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;

/** A witness on loopback, which cosigns only what extends the checkpoint that it has. */
public final class MockWitness implements AutoCloseable {
  /** What it does with a request. */
  public enum Mood {
    HONEST,
    SILENT,
    BROKEN,
    FORGING
  }

  public volatile Mood mood = Mood.HONEST;

  private final String name;
  private final SigningKey key = SigningKey.generate();
  private final Verifier log;
  private final HttpServer http;
  private final Map<String, Checkpoint> latest = new HashMap<>();

  public MockWitness(String name, String verifierKey) throws IOException {
    this.name = name;
    this.log = new Verifier(verifierKey);
    this.http = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    http.createContext("/add-checkpoint", this::answer);
    http.start();
  }

  public String policyLine() {
    return "witness %1$s %1$s.example+%2$s+%3$s http://127.0.0.1:%4$s\n"
        .formatted(
            name,
            HexFormat.of().formatHex(id().toByteArray()),
            base64(typedKey()),
            http.getAddress().getPort());
  }

  @Override
  public void close() {
    http.stop(0);
  }

  private synchronized void answer(HttpExchange exchange) throws IOException {
    String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
    if (mood == Mood.SILENT) {
      return;
    }
    int split = body.indexOf("\n\n");
    List<String> head = body.substring(0, split).lines().toList();
    Checkpoint given = Checkpoint.newBuilder().setNote(body.substring(split + 2)).build();
    try {
      TreeHead tree = log.verifyCheckpoint(given);
      Checkpoint known = latest.get(tree.ledgerId());
      long size = known == null ? 0 : log.verifyCheckpoint(known).size();
      if (mood == Mood.BROKEN) {
        reply(exchange, 500, "out of order");
      } else if (!head.get(0).equals("old " + size)) {
        reply(exchange, 409, size + "\n");
      } else {
        if (known != null) {
          ConsistencyProof.Builder proof = ConsistencyProof.newBuilder();
          head.stream()
              .skip(1)
              .forEach(
                  hash -> proof.addHashes(ByteString.copyFrom(Base64.getDecoder().decode(hash))));
          log.verifyExtension(known, given, proof.build());
        }
        latest.put(tree.ledgerId(), given);
        reply(exchange, 200, cosignature(given.getNote()));
      }
    } catch (VerificationException e) {
      reply(exchange, 422, e.getMessage());
    }
  }

  private String cosignature(String note) {
    String text = "cosignature/v1\ntime 7\n" + note.substring(0, note.indexOf("\n\n") + 1);
    ByteString signature =
        (mood == Mood.FORGING ? SigningKey.generate() : key).sign(ByteString.copyFromUtf8(text));
    return "— "
        + name
        + ".example "
        + base64(id().concat(ByteString.copyFrom(Longs.toByteArray(7))).concat(signature))
        + "\n";
  }

  private static void reply(HttpExchange exchange, int status, String text) throws IOException {
    exchange.sendResponseHeaders(status, 0);
    exchange.getResponseBody().write(text.getBytes(UTF_8));
    exchange.close();
  }

  private ByteString typedKey() {
    return ByteString.copyFrom(new byte[] {4}).concat(key.publicKey());
  }

  private ByteString id() {
    return Sha256.of(ByteString.copyFromUtf8(name + ".example\n").concat(typedKey()))
        .substring(0, 4);
  }

  private static String base64(ByteString bytes) {
    return Base64.getEncoder().encodeToString(bytes.toByteArray());
  }
}
