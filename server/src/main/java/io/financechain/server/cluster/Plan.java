package io.financechain.server.cluster;

import java.util.Map;
import java.util.Optional;

/**
 * What the catalogue wants of one Raft group.
 *
 * @param voters their addresses by their ids
 * @param founders the same, of those that it began with
 * @param leader the id of the one that should lead, if it matters
 * @param leastVoters with fewer, it acknowledges nothing: a seed is not yet on a majority
 */
record Plan(
    Map<String, String> voters,
    Map<String, String> founders,
    Optional<String> leader,
    int leastVoters) {}
