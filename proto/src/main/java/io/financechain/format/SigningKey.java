package io.financechain.format;

import com.google.protobuf.ByteString;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.SecureRandom;
import java.security.interfaces.EdECPrivateKey;
import java.security.spec.EdECPrivateKeySpec;
import java.security.spec.NamedParameterSpec;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bouncycastle.crypto.params.Ed25519PrivateKeyParameters;
import org.bouncycastle.math.ec.rfc8032.Ed25519;

/**
 * An Ed25519 private key: a server's for checkpoints, or an owner's for debits. Threads may share
 * it.
 */
public final class SigningKey {
  private static final String PEM_LABEL = "PRIVATE KEY";
  private static final Pattern PEM =
      Pattern.compile(
          "-----BEGIN " + PEM_LABEL + "-----([A-Za-z0-9+/=\\s]+)-----END " + PEM_LABEL + "-----");

  private final Ed25519PrivateKeyParameters key;

  private SigningKey(Ed25519PrivateKeyParameters key) {
    this.key = key;
  }

  /** Returns a new random key. */
  public static SigningKey generate() {
    return new SigningKey(new Ed25519PrivateKeyParameters(new SecureRandom()));
  }

  /** Returns the key with these 32 private bytes, as RFC 8032 defines them. */
  public static SigningKey fromSeed(ByteString seed) {
    return new SigningKey(new Ed25519PrivateKeyParameters(seed.toByteArray()));
  }

  /**
   * Reads a PKCS #8 key in PEM, as {@code openssl genpkey -algorithm ed25519} writes it.
   *
   * @throws IllegalArgumentException if the text holds no such key
   */
  public static SigningKey fromPem(String pem) {
    String problem = "not an unencrypted Ed25519 private key in PEM";
    Matcher body = PEM.matcher(pem);
    if (!body.find()) {
      throw new IllegalArgumentException(problem);
    }
    try {
      PKCS8EncodedKeySpec encoded =
          new PKCS8EncodedKeySpec(Base64.getMimeDecoder().decode(body.group(1)));
      EdECPrivateKey parsed =
          (EdECPrivateKey) KeyFactory.getInstance("Ed25519").generatePrivate(encoded);
      return fromSeed(ByteString.copyFrom(parsed.getBytes().orElseThrow()));
    } catch (GeneralSecurityException | IllegalArgumentException e) {
      throw new IllegalArgumentException(problem, e);
    }
  }

  /** Returns the key as {@link #fromPem} reads it. */
  public String toPem() {
    try {
      EdECPrivateKeySpec spec =
          new EdECPrivateKeySpec(NamedParameterSpec.ED25519, key.getEncoded());
      byte[] encoded = KeyFactory.getInstance("Ed25519").generatePrivate(spec).getEncoded();
      return "-----BEGIN %1$s-----\n%2$s\n-----END %1$s-----\n"
          .formatted(PEM_LABEL, Base64.getEncoder().encodeToString(encoded));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this Java platform lacks Ed25519", e);
    }
  }

  /** Returns the 32 bytes of the public key. */
  public ByteString publicKey() {
    return ByteString.copyFrom(key.generatePublicKey().getEncoded());
  }

  /** Returns the 64 bytes of a signature over the message. */
  public ByteString sign(ByteString message) {
    byte[] signature = new byte[Ed25519.SIGNATURE_SIZE];
    key.sign(
        Ed25519.Algorithm.Ed25519, null, message.toByteArray(), 0, message.size(), signature, 0);
    return ByteString.copyFrom(signature);
  }
}
