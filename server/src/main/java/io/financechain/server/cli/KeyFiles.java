package io.financechain.server.cli;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.financechain.format.SigningKey;
import io.financechain.server.store.Disk;
import io.financechain.server.store.StorageException;
import io.financechain.server.text.TextFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Signing keys on disk. */
final class KeyFiles {
  private KeyFiles() {}

  static SigningKey read(Path file) {
    try {
      return SigningKey.fromPem(TextFiles.readAscii(file));
    } catch (IOException e) {
      throw new StorageException("cannot read the key", e);
    } catch (IllegalArgumentException e) {
      throw new CommandException(file + " is " + e.getMessage(), e);
    }
  }

  /**
   * Makes a new key in a file that only its owner can read. A crash leaves a whole file or none.
   */
  @CanIgnoreReturnValue
  static SigningKey create(Path file) {
    if (Files.exists(file)) {
      throw new CommandException(file + " exists already, and a key is never overwritten");
    }
    SigningKey key = SigningKey.generate();

    try {
      Disk.requireFolderOf(file);
      Disk.replace(file, key.toPem().getBytes(US_ASCII));
    } catch (IOException e) {
      throw new StorageException("cannot write the signing key " + file, e);
    }
    return key;
  }
}
