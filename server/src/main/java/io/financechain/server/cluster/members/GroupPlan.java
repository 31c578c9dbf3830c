package io.financechain.server.cluster.members;

import com.google.common.collect.Sets;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * What the catalogue wants of one Raft group.
 *
 * @param voters their addresses by their ids
 * @param founders the same, of those that it began with
 * @param leader the id of the one that should lead, if it matters
 * @param leastVoters with fewer, it acknowledges nothing: a seed is not yet on a majority
 */
public record GroupPlan(
    Map<String, String> voters,
    Map<String, String> founders,
    Optional<String> leader,
    int leastVoters) {
  /**
   * Returns the voters after one step towards those wanted, or the same if no step can be taken.
   *
   * <p>A step adds or drops only one. A new leader of Ratis takes an unfinished change as done,
   * which is safe only if any majority before it overlaps any after it.
   *
   * @param self the leader, which stays: one that Ratis drops just stops, so it hands over instead
   * @param running those whose replica of the group is up
   */
  public Set<String> nextVoters(Set<String> now, String self, Set<String> running) {
    Set<String> missing = Sets.difference(voters.keySet(), now);
    Optional<String> newcomer = missing.stream().filter(running::contains).findFirst();
    Optional<String> leaver =
        now.stream()
            .filter(voter -> !voters.containsKey(voter) && !voter.equals(self))
            .min(Comparator.comparing(running::contains));
    if (!missing.isEmpty() && newcomer.isEmpty()) {
      return now;
    }
    // A newcomer gives no vote at first, so beside a voter that is down it could leave no majority.
    if (leaver.isPresent()
        && (newcomer.isEmpty() || (!running.contains(leaver.get()) && now.size() > 2))) {
      return Sets.difference(now, Set.of(leaver.get()));
    }
    return newcomer.isPresent() ? Sets.union(now, Set.of(newcomer.get())) : now;
  }
}
