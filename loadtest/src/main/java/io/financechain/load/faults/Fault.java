package io.financechain.load.faults;

/** What is done to a cluster. */
enum Fault {
  KILL_LEADER,
  PAUSE_LEADER,
  CUT_OFF_LEADER,
  EMPTY_A_FOLLOWER,
  KILL_ALL,
  HANG_LEADER_DISK,
  HANG_FOLLOWER_DISK,
  SILENCE_ALL,
  SILENCE_FOLLOWER,
  ONE_WAY_LEADER,
  ONE_WAY_FOLLOWER,
  POWER_CUT_ALL,
  POWER_CUT_ONE;

  boolean needsFaultyDisk() {
    return switch (this) {
      case HANG_LEADER_DISK, HANG_FOLLOWER_DISK, POWER_CUT_ALL, POWER_CUT_ONE -> true;
      default -> false;
    };
  }

  /** Returns whether the leader runs on after it is deposed. */
  boolean strandsLeader() {
    return switch (this) {
      case PAUSE_LEADER, CUT_OFF_LEADER, HANG_LEADER_DISK, SILENCE_ALL, ONE_WAY_LEADER -> true;
      default -> false;
    };
  }
}
