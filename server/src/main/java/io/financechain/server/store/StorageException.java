package io.financechain.server.store;

import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;

/** The disk failed, or holds what it should not. The message is fit to show to an operator. */
public final class StorageException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public StorageException(String message) {
    super(message);
  }

  public StorageException(String what, Exception cause) {
    super(what + ": " + describe(cause), cause);
  }

  private static String describe(Exception cause) {
    // These two give only a path as their message.
    if (cause instanceof NoSuchFileException) {
      return cause.getMessage() + " does not exist";
    }
    if (cause instanceof AccessDeniedException) {
      return "no permission for " + cause.getMessage();
    }
    return String.valueOf(cause.getMessage());
  }
}
