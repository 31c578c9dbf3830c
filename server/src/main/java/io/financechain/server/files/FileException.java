package io.financechain.server.files;

import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import org.jspecify.annotations.Nullable;

/**
 * A file cannot be read or written, or holds what it should not. The message is fit to show to an
 * operator.
 */
public class FileException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public FileException(String what, Exception cause) {
    super(what + ": " + describe(cause), cause);
  }

  /** Takes a message that is whole, and tells of the cause already. */
  protected FileException(@Nullable Throwable cause, String message) {
    super(message, cause);
  }

  /** Returns a cause in words. */
  protected static String describe(Exception cause) {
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
