package io.financechain.server.cluster.members;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Maps;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each letter is a node, and A leads. */
class GroupPlanTest {
  @ParameterizedTest
  @CsvSource({
    // wanted, running, the voters step by step
    "ABD, ABCD, ABC ABCD ABD",
    "ABD, ABD, ABC AB ABD",
    "ABD, ABC, ABC",
    "AD, AD, AC ACD AD",
    "BCD, ABCD, ABC ABCD",
    "ABC, ABCD, ABCDE ABCD ABC",
    "ABC, ABC, A AB ABC",
    "ABC, AC, A AC",
  })
  void votersChangeOneAtATime(String wanted, String running, String steps) {
    GroupPlan plan =
        new GroupPlan(Maps.toMap(nodes(wanted), node -> ""), Map.of(), Optional.empty(), 1);
    StringJoiner taken = new StringJoiner(" ");
    Set<String> before = Set.of();
    Set<String> now = nodes(steps.split(" ", -1)[0]);
    while (!now.equals(before)) {
      taken.add(String.join("", new TreeSet<>(now)));
      before = now;
      now = plan.nextVoters(now, "A", nodes(running));
    }
    assertThat(taken).hasToString(steps);
  }

  private static Set<String> nodes(String letters) {
    return letters
        .chars()
        .mapToObj(Character::toString)
        .collect(Collectors.toCollection(TreeSet::new));
  }
}
