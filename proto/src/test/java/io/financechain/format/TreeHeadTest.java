package io.financechain.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import java.util.List;
import org.junit.jupiter.api.Test;

class TreeHeadTest {
  private static final SigningKey KEY = SigningKey.generate();
  private static final TreeHead TREE =
      new TreeHead("ledger", 42, Sha256.of(ByteString.copyFromUtf8("root")));
  private static final String NOTE = TREE.sign(KEY).getNote();

  @Test
  void aNoteOpensWithItsKeyAlsoAfterAWitnessHasSigned() throws VerificationException {
    VerifierKey key = VerifierKey.parse(VerifierKey.of(SigningKey.fromPem(KEY.toPem())).toString());
    assertThat(TreeHead.open(NOTE, key)).isEqualTo(TREE);
    assertThat(TreeHead.open(NOTE + "— witness.example AAAAAAAA\n", key)).isEqualTo(TREE);
    assertThatThrownBy(() -> TreeHead.open(NOTE, VerifierKey.of(SigningKey.generate())))
        .hasMessageContaining("not signed by");
  }

  @Test
  void noCharacterCanBeChangedOrCutOff() {
    for (int i = 0; i < NOTE.length(); i++) {
      for (String changed :
          List.of(
              NOTE.substring(0, i),
              NOTE.substring(0, i) + (char) (NOTE.charAt(i) ^ 1) + NOTE.substring(i + 1))) {
        assertThatThrownBy(() -> TreeHead.open(changed, VerifierKey.of(KEY)), "%s", changed)
            .isInstanceOf(VerificationException.class);
      }
    }
  }

  @Test
  void aMistypedKeyIsRefused() {
    String key = VerifierKey.of(KEY).toString();
    assertThatThrownBy(() -> VerifierKey.parse("F" + key.substring(1)))
        .hasMessageContaining("mistyped");
    assertThatThrownBy(() -> VerifierKey.parse(key.substring(0, 40)))
        .hasMessageContaining("looks like");
  }
}
