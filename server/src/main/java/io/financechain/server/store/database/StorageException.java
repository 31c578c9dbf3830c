package io.financechain.server.store.database;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import com.google.protobuf.InvalidProtocolBufferException;
import io.financechain.server.files.FileException;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.NoSuchFileException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;
import org.rocksdb.RocksDBException;
import org.rocksdb.Status;

/** The disk failed, or holds what it should not. The message is fit to show to an operator. */
public final class StorageException extends FileException {
  private static final long serialVersionUID = 1;

  public final Remedy remedy;

  public StorageException(String message) {
    this(message, Remedy.REBUILD);
  }

  public StorageException(String what, Exception cause) {
    this(what, cause, Remedy.REBUILD);
  }

  public StorageException(String message, Remedy remedy) {
    this(remedy, message, null);
  }

  /** The remedy is that for a file which is damaged or missing, if the cause says so. */
  public StorageException(String what, Exception cause, Remedy remedy) {
    this(isDamage(cause) ? remedy : Remedy.MEND, what + ": " + describe(cause), cause);
  }

  public StorageException(Remedy remedy, String message, @Nullable Throwable cause) {
    super(cause, message);
    this.remedy = remedy;
  }

  /** Returns a failure that is no ledger's damage, with its advice. */
  public static StorageException toMend(String what, Exception cause) {
    return new StorageException(
        Remedy.STATED, what + ": " + describe(cause) + ". " + Remedy.MEND_ADVICE, cause);
  }

  public StorageException followedBy(String text) {
    return new StorageException(remedy, getMessage() + text, getCause());
  }

  /** Returns it as a rebuild must report it, which cannot advise a rebuild. */
  public StorageException withoutRebuild() {
    return remedy == Remedy.REBUILD || remedy == Remedy.FORCE
        ? new StorageException(Remedy.RESTORE, String.valueOf(getMessage()), getCause())
        : this;
  }

  /** Returns it as a failure of what is derived, which a rebuild makes anew whatever is wrong. */
  public StorageException ofDerivedData() {
    return remedy == Remedy.FORCE || remedy == Remedy.RESTORE
        ? new StorageException(Remedy.REBUILD, String.valueOf(getMessage()), getCause())
        : this;
  }

  /** Returns the result of a write on another thread, or throws what that threw. */
  public static <T> T await(CompletableFuture<T> write) {
    try {
      return write.join();
    } catch (CompletionException e) {
      Throwables.throwIfUnchecked(requireNonNull(e.getCause()));
      throw e;
    }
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
