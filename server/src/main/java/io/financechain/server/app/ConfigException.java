package io.financechain.server.app;

/**
 * A flag, or a file or an address that it names, cannot be used. The message is the one line that
 * the user sees.
 */
public final class ConfigException extends RuntimeException {
  private static final long serialVersionUID = 1;

  ConfigException(String message) {
    super(message);
  }

  ConfigException(String message, Throwable cause) {
    super(message, cause);
  }
}
