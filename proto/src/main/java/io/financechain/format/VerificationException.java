package io.financechain.format;

/** A signature, proof or record did not hold. The message says which, and why. */
public final class VerificationException extends Exception {
  private static final long serialVersionUID = 1;

  /** Makes one with a message that is fit to show to a person. */
  public VerificationException(String message) {
    super(message);
  }
}
