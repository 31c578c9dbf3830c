package io.financechain.format;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import java.math.BigInteger;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import org.bouncycastle.util.Arrays;
import org.bouncycastle.util.BigIntegers;
import org.junit.jupiter.api.Test;

/**
 * Holds the library to what docs/formats.md says of the cases in which checks of Ed25519 differ.
 */
class Ed25519KeysTest {
  private static final BigInteger P = BigInteger.TWO.pow(255).subtract(BigInteger.valueOf(19));
  private static final BigInteger ORDER =
      BigInteger.TWO.pow(252).add(new BigInteger("27742317777372353535851937790883648493"));
  private static final ByteString NEUTRAL = bytes(BigInteger.ONE);
  private static final ByteString SEED = bytes(BigInteger.TEN);
  private static final ByteString KEY = SigningKey.fromSeed(SEED).publicKey();
  private static final ByteString MESSAGE = ByteString.copyFromUtf8("message");

  private static ByteString bytes(BigInteger number) {
    return ByteString.copyFrom(Arrays.reverse(BigIntegers.asUnsignedByteArray(32, number)));
  }

  private static BigInteger sha512(ByteString bytes) throws NoSuchAlgorithmException {
    return new BigInteger(
        1, Arrays.reverse(MessageDigest.getInstance("SHA-512").digest(bytes.toByteArray())));
  }

  /** Returns the S for which [S]B = [k]A, so that only R decides. */
  private static BigInteger scalarFor(ByteString r) throws NoSuchAlgorithmException {
    BigInteger secret =
        sha512(SEED).mod(BigInteger.TWO.pow(255)).setBit(254).shiftRight(3).shiftLeft(3);
    return sha512(r.concat(KEY).concat(MESSAGE)).multiply(secret).mod(ORDER);
  }

  private static boolean verifies(ByteString r, BigInteger s) {
    return Ed25519Keys.verifies(KEY, MESSAGE, r.concat(bytes(s)));
  }

  @Test
  void theEquationHasTheCofactor() throws NoSuchAlgorithmException {
    ByteString ofOrderTwo = bytes(P.subtract(BigInteger.ONE));
    assertThat(verifies(ofOrderTwo, scalarFor(ofOrderTwo))).isTrue();
  }

  @Test
  void onlyCanonicalEncodingsPass() throws NoSuchAlgorithmException {
    ByteString neutralAgain = bytes(P.add(BigInteger.ONE));
    assertThat(verifies(NEUTRAL, scalarFor(NEUTRAL))).isTrue();
    assertThat(verifies(NEUTRAL, scalarFor(NEUTRAL).add(ORDER))).isFalse();
    assertThat(verifies(neutralAgain, scalarFor(neutralAgain))).isFalse();
  }

  @Test
  void aKeyOfSmallOrderIsRefused() {
    assertThat(Ed25519Keys.verifies(NEUTRAL, MESSAGE, NEUTRAL.concat(bytes(BigInteger.ZERO))))
        .isFalse();
    assertThat(Ed25519Keys.isPublicKey(NEUTRAL)).isFalse();
  }
}
