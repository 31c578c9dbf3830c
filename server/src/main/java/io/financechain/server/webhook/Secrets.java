package io.financechain.server.webhook;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.hash.Hashing;
import com.google.common.io.BaseEncoding;
import io.financechain.server.files.FileException;
import io.financechain.server.files.TextFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The secrets that sign deliveries. Their files are read again for each, so a rotation needs no
 * restart. No message has a secret.
 */
public final class Secrets {
  private static final Logger LOG = LoggerFactory.getLogger(Secrets.class);
  private static final String PREFIX = "whsec_";
  private static final int LEAST_BYTES = 16;

  private final List<Path> files;
  private List<byte[]> keys;
  private boolean isUnreadable;

  public Secrets(List<Path> files) {
    this.files = files;
    this.keys = readAll();
  }

  /** Returns the header `webhook-signature`, with a signature by each secret. */
  String sign(String id, long epochSecond, String body) {
    try {
      keys = readAll();
      isUnreadable = false;
    } catch (FileException e) {
      if (!isUnreadable) {
        LOG.warn("Signing with the secrets as they were: {}", e.getMessage());
      }
      isUnreadable = true;
    }
    byte[] signed = (id + "." + epochSecond + "." + body).getBytes(UTF_8);
    return keys.stream()
        .map(
            key ->
                "v1,"
                    + Base64.getEncoder()
                        .encodeToString(Hashing.hmacSha256(key).hashBytes(signed).asBytes()))
        .collect(Collectors.joining(" "));
  }

  private List<byte[]> readAll() {
    return files.stream().flatMap(file -> read(file).stream()).toList();
  }

  private static List<byte[]> read(Path file) {
    try {
      List<byte[]> found = new ArrayList<>();
      for (String word :
          Splitter.on(CharMatcher.whitespace())
              .omitEmptyStrings()
              .split(TextFiles.readAscii(file))) {
        found.add(decode(word, found.size() + 1));
      }
      if (found.isEmpty()) {
        throw new IOException("it has no secret");
      }
      return found;
    } catch (IOException e) {
      throw new FileException("cannot use the secret file " + file, e);
    }
  }

  private static byte[] decode(String word, int place) throws IOException {
    String base64 = word.startsWith(PREFIX) ? word.substring(PREFIX.length()) : "";
    byte[] key =
        BaseEncoding.base64().canDecode(base64)
            ? BaseEncoding.base64().decode(base64)
            : new byte[0];
    if (key.length < LEAST_BYTES) {
      throw new IOException(
          "secret %s is not %s and then the base64 of %s bytes or more"
              .formatted(place, PREFIX, LEAST_BYTES));
    }
    return key;
  }
}
