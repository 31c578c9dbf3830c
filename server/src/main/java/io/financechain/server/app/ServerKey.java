package io.financechain.server.app;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.financechain.format.SigningKey;
import io.financechain.format.VerifierKey;
import io.financechain.server.files.Disk;
import io.financechain.server.files.FileException;
import io.financechain.server.files.TextFiles;
import io.financechain.server.store.folder.DataFolder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The key that signs a folder's checkpoints. The folder notes its verifier key, so that a start
 * with another is noticed.
 */
public final class ServerKey {
  private static final Logger LOG = LoggerFactory.getLogger(ServerKey.class);

  private ServerKey() {}

  /** Returns the key of a file, or else the folder's own, which is made if there is none. */
  static SigningKey load(@Nullable Path given, DataFolder data) {
    SigningKey key = given != null ? KeyFiles.read(given) : own(data);
    String earlier = earlier(data);
    String present = VerifierKey.of(key).toString();
    if (earlier != null && !earlier.equals(present)) {
      LOG.warn(
          "The signing key has changed: the verifier key was {}, and is {} with {}. Auditors who have the earlier one will refuse what is signed from here on. If that is not meant, put the earlier key back.",
          earlier,
          present,
          given != null ? given : data.signingKeyFile());
    }
    return key;
  }

  /** Notes by which key the folder's ledgers are known. */
  public static void note(DataFolder data, String verifierKey) {
    try {
      if (!verifierKey.equals(noted(data))) {
        Disk.replace(noteFile(data), (verifierKey + "\n").getBytes(UTF_8));
      }
    } catch (IOException e) {
      LOG.warn(
          "Cannot write {}, so a change of key may go unnoticed: {}",
          noteFile(data),
          e.getMessage());
    }
  }

  private static SigningKey own(DataFolder data) {
    Path file = data.signingKeyFile();
    if (Files.exists(file)) {
      return KeyFiles.read(file);
    }
    SigningKey key = KeyFiles.create(file);
    if (!data.found().isEmpty()) {
      LOG.warn(
          "The data folder has a ledger but no signing key, so {} was made. Earlier checkpoints need the earlier verifier key.",
          file);
    }
    return key;
  }

  /** A folder with no note is taken to have been served with the key in it. */
  private static @Nullable String earlier(DataFolder data) {
    try {
      String noted = noted(data);
      return noted == null && Files.exists(data.signingKeyFile()) && !data.found().isEmpty()
          ? VerifierKey.of(KeyFiles.read(data.signingKeyFile())).toString()
          : noted;
    } catch (IOException | FileException | ConfigException e) {
      LOG.warn("Cannot tell whether the signing key has changed: {}", e.getMessage());
      return null;
    }
  }

  private static @Nullable String noted(DataFolder data) throws IOException {
    return Files.exists(noteFile(data)) ? TextFiles.readAscii(noteFile(data)).strip() : null;
  }

  private static Path noteFile(DataFolder data) {
    return data.signingKeyFile().resolveSibling("verifier-key");
  }
}
