package io.financechain.server.cluster.members;

/** What several of a node's messages to its operator have in common. */
public final class Wording {
  /** What mends any loss of a node's files. */
  public static final String REMEDY = "start the node on an empty folder, and the others fill it";

  private Wording() {}

  /** Names a Raft group. */
  public static String describe(String group) {
    return group.equals(Catalogue.GROUP) ? "the catalogue" : "the ledger " + group;
  }
}
