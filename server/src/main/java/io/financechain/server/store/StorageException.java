package io.financechain.server.store;

import com.google.protobuf.InvalidProtocolBufferException;
import io.financechain.server.files.FileException;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.NoSuchFileException;
import org.jspecify.annotations.Nullable;
import org.rocksdb.RocksDBException;
import org.rocksdb.Status;

/** The disk failed, or holds what it should not. The message is fit to show to an operator. */
public final class StorageException extends FileException {
  private static final long serialVersionUID = 1;

  final Remedy remedy;

  public StorageException(String message) {
    this(message, Remedy.REBUILD);
  }

  public StorageException(String what, Exception cause) {
    this(what, cause, Remedy.REBUILD);
  }

  StorageException(String message, Remedy remedy) {
    this(remedy, message, null);
  }

  /** The remedy is that for a file which is damaged or missing, if the cause says so. */
  StorageException(String what, Exception cause, Remedy remedy) {
    this(isDamage(cause) ? remedy : Remedy.MEND, what + ": " + describe(cause), cause);
  }

  StorageException(Remedy remedy, String message, @Nullable Throwable cause) {
    super(cause, message);
    this.remedy = remedy;
  }

  /** Returns a failure that is no ledger's damage, with its advice. */
  static StorageException toMend(String what, Exception cause) {
    return new StorageException(
        Remedy.STATED, what + ": " + describe(cause) + ". " + Remedy.MEND_ADVICE, cause);
  }

  StorageException followedBy(String text) {
    return new StorageException(remedy, getMessage() + text, getCause());
  }

  /** Returns it as a rebuild must report it, which cannot advise a rebuild. */
  StorageException withoutRebuild() {
    return remedy == Remedy.REBUILD || remedy == Remedy.FORCE
        ? new StorageException(Remedy.RESTORE, String.valueOf(getMessage()), getCause())
        : this;
  }

  private static boolean isDamage(Exception cause) {
    if (cause instanceof RocksDBException rocks) {
      return rocks.getStatus() == null
          || rocks.getStatus().getCode() != Status.Code.IOError
          || describe(rocks).contains("No such file");
    }
    return !(cause instanceof IOException)
        || cause instanceof NoSuchFileException
        || cause.getCause() instanceof CharacterCodingException
        || cause instanceof InvalidProtocolBufferException;
  }
}
