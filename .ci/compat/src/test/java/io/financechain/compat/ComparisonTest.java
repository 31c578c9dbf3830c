package io.financechain.compat;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonParser;
import io.financechain.v1.Block;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The masks and the corrections hide no more than they should. */
class ComparisonTest {
  private static final Call CALL = Call.Rpc.of(Transport.JSON, Caller.ROOT, "GetLedger", "{}");

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          {hash: aa, time: '2026-01-01T00:00:00Z'} | {hash: bb, time: '2027-01-01T00:00:00.5Z'} |
          {height: 1}                          | {height: 1, added: 2}                 |
          {transaction: {legs: [{}]}}          | {transaction: {legs: [{added: 2}]}}   |
          {asset: 'x; the fields are a, b'}    | {asset: 'x; the fields are a, c, b'}  |
          {asset: 'x; the fields are a, b'}    | {asset: 'x; the fields are a'}        | body.asset
          {balance: '1.00'}                    | {balance: '1.0'}                      | body.balance
          {height: '1'}                        | {height: 1}                           | body.height
          {height: 1}                          | {height: 1, held: '0'}                | body.held
          {hash: aa}                           | {hash: ''}                            | body.hash
          {hash: aa}                           | {hash: bbb}                           | body.hash
          {hash: aa, previous_hash: aa}        | {hash: bb, previous_hash: cc}         | body.previous_hash
          {hash: aa, previous_hash: bb}        | {hash: cc, previous_hash: cc}         | body.previous_hash
          {transaction: {metadata: {}}}        | {transaction: {metadata: {a: a}}}     | body.transaction.metadata.a
          {transaction: {metadata: {}}}        | {transaction: {metadata: []}}         | body.transaction.metadata
          {time: '2026-01-01T00:00:00Z'}       | {time: soon}                          | body.time
          {transaction: {metadata: {note: a}}} | {transaction: {metadata: {note: b}}}  | body.transaction.metadata.note
          {transaction: {metadata: {a: a}}}    | {transaction: {metadata: {a: a, b: b}}} | body.transaction.metadata.b
          """)
  void onlyAddedFieldsAndRandomValuesMayDiffer(String was, String is, String differsAt) {
    assertThat(Comparison.masked().between(CALL, block(was), block(is)))
        .map(Difference::at)
        .isEqualTo(differsAt == null ? List.of() : List.of(differsAt));
  }

  @Test
  void anExactComparisonMasksNothing() {
    assertThat(Comparison.exact().between(CALL, block("{hash: aa}"), block("{hash: bb}")))
        .hasSize(1);
  }

  @Test
  void aCorrectionCoversOnlyWhatItNamesAndMustOccur() {
    Corrections corrections =
        new Corrections(
            """
            why: it was too short
            call: JSON \\w+ GetLedger .*
            at: body.asset
            was: (\\w+)
            is: \\1D
            """);
    Difference corrected = new Difference(CALL.toString(), "body.asset", "US", "USD");
    Difference other = new Difference(CALL.toString(), "body.asset", "US", "AUD");
    assertThat(corrections.unexplained(List.of(corrected, other))).containsExactly(other);
    assertThat(corrections.unused(List.of(corrected))).isEmpty();
    assertThat(corrections.unused(List.of(other))).containsExactly("it was too short");
  }

  private static Answer block(String json) {
    JsonElement body = JsonParser.parseString(json);
    Protos.dropAddedFields(Block.getDescriptor(), body);
    return new Answer("200", Map.of(), body);
  }
}
