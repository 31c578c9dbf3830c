package io.financechain.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WitnessPolicyTest {
  private final List<SigningKey> keys = Stream.generate(SigningKey::generate).limit(3).toList();
  private final SigningKey log = SigningKey.generate();
  private final TreeHead head = new TreeHead("id", 0, Merkle.EMPTY_ROOT);

  private NamedKey named(int witness) {
    return new NamedKey("w" + witness, NamedKey.ED25519_COSIGNATURE, keys.get(witness).publicKey());
  }

  private WitnessPolicy parse(String text) {
    return WitnessPolicy.parse(
        text.replace(";", "\n")
            .replace("$0", named(0).toString())
            .replace("$1", named(1).toString())
            .replace("$2", named(2).toString())
            .replace("$L", VerifierKey.of(log).forOrigin("id").toString()));
  }

  private String cosignature(int witness, long stamped, long signed) throws VerificationException {
    String text =
        "cosignature/v1\ntime " + signed + "\n" + Note.parse(head.sign(log).getNote()).text();
    ByteString time = ByteString.copyFrom(ByteBuffer.allocate(8).putLong(stamped).array());
    return Note.line(
        named(witness), time.concat(keys.get(witness).sign(ByteString.copyFromUtf8(text))));
  }

  @Test
  void groupsNestAndTheFileMayBeSavedOnWindows() {
    WitnessPolicy policy =
        parse(
            "\ufeff# ours\r;\twitness a $0 https://a.example \r;witness b $1;witness é $2;;group either any b é;group both all a either;quorum both");
    assertThat(policy.witnesses())
        .extracting(witness -> witness.url().orElse(""))
        .containsExactly("https://a.example", "", "");
    assertThat(Stream.of(Set.of("a", "b"), Set.of("a", "é"))).allMatch(policy::isMetBy);
    assertThat(Stream.of(Set.of("a"), Set.of("b", "é"), Set.of("both", "either")))
        .noneMatch(policy::isMetBy);
    assertThat(parse("quorum none").isMetBy(Set.of())).isTrue();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          witness a $0                                     | no line 'quorum NAME'
          quorum none;quorum none                          | line 2: an earlier line has the quorum
          quorum a;witness a $0                            | line 1: no earlier line has a witness or group a
          witness a $0;witness b $0                        | line 2: an earlier witness has the same key
          witness a $0;witness a $1                        | line 2: the name a is taken
          witness none $0                                  | the name none is taken
          witness a $0;group g 2 a a                       | a is a member twice
          witness a $0;group g any a;group h any a         | line 3: a is a member twice
          witness a $0;group g 2 a                         | all, any or 1 to 1
          witness a $0;group g 0 a                         | all, any or 1 to 1
          group g any none                                 | no earlier line has a witness or group none
          group g any                                      | and then its members
          witness a $L                                     | not a witness's key
          log $0                                           | not a log's key
          log $L;log $L                                    | an earlier log has the same key
          witness a x$0                                    | the key is mistyped
          witness a $0AAAA                                 | only Ed25519 is supported
          quorom none                                      | it starts with none of
          """)
  void aFaultNamesItsLine(String text, String cause) {
    assertThatThrownBy(() -> parse(text))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void onlyTrueCosignaturesOfDifferentWitnessesCount() throws VerificationException {
    WitnessPolicy policy = parse("log $L;witness a $0;witness b $1;group g 2 a b;quorum g");
    String note = head.signForWitnesses(log).getNote() + cosignature(0, 5, 5);
    assertThat(policy.verify(note + cosignature(2, 5, 6) + cosignature(1, 5, 5)))
        .extracting(Witness::name)
        .containsExactly("a", "b");
    assertThatThrownBy(() -> policy.verify(note + cosignature(0, 6, 6) + cosignature(2, 5, 5)))
        .hasMessageEndingWith("only a cosigned it");
    assertThatThrownBy(() -> policy.verify(note + cosignature(1, 5, 6)))
        .hasMessageContaining("witness b does not match");
    assertThatThrownBy(
            () ->
                policy.verify(
                    head.sign(log).getNote() + cosignature(0, 5, 5) + cosignature(1, 5, 5)))
        .hasMessageContaining("not signed by a log of the witness policy");
  }
}
