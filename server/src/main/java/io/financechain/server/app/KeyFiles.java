package io.financechain.server.app;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.financechain.format.SigningKey;
import io.financechain.server.files.Disk;
import io.financechain.server.files.FileException;
import io.financechain.server.files.TextFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Signing keys on disk. */
public final class KeyFiles {
  private KeyFiles() {}

  public static SigningKey read(Path file) {
    try {
      return SigningKey.fromPem(TextFiles.readAscii(file));
    } catch (IOException e) {
      throw new FileException("cannot read the key", e);
    } catch (IllegalArgumentException e) {
      throw new ConfigException(file + " is " + e.getMessage(), e);
    }
  }

  /**
   * Makes a new key in a file that only its owner can read. A crash leaves a whole file or none.
   */
  @CanIgnoreReturnValue
  public static SigningKey create(Path file) {
    if (Files.exists(file)) {
      throw new ConfigException(file + " exists already, and a key is never overwritten");
    }
    SigningKey key = SigningKey.generate();

    try {
      Disk.requireFolderOf(file);
      Disk.replace(file, key.toPem().getBytes(US_ASCII));
    } catch (IOException e) {
      throw new FileException("cannot write the signing key " + file, e);
    }
    return key;
  }
}
