package io.financechain.server.api.grpc;

import io.financechain.v1.BatchItem;

/** The ledger that a write is meant for. Either part may be empty. */
record Target(String ledger, String expectedLedgerId) {
  static Target of(BatchItem item) {
    return switch (item.getWriteCase()) {
      case DEPOSIT ->
          new Target(item.getDeposit().getLedger(), item.getDeposit().getExpectedLedgerId());
      case WITHDRAW ->
          new Target(item.getWithdraw().getLedger(), item.getWithdraw().getExpectedLedgerId());
      case TRANSFER ->
          new Target(item.getTransfer().getLedger(), item.getTransfer().getExpectedLedgerId());
      case POST -> new Target(item.getPost().getLedger(), item.getPost().getExpectedLedgerId());
      case REVERSE ->
          new Target(item.getReverse().getLedger(), item.getReverse().getExpectedLedgerId());
      case PLACE_HOLD ->
          new Target(item.getPlaceHold().getLedger(), item.getPlaceHold().getExpectedLedgerId());
      case CAPTURE_HOLD ->
          new Target(
              item.getCaptureHold().getLedger(), item.getCaptureHold().getExpectedLedgerId());
      case RELEASE_HOLD ->
          new Target(
              item.getReleaseHold().getLedger(), item.getReleaseHold().getExpectedLedgerId());
      case OPEN_ACCOUNT ->
          new Target(
              item.getOpenAccount().getLedger(), item.getOpenAccount().getExpectedLedgerId());
      case UPDATE_ACCOUNT ->
          new Target(
              item.getUpdateAccount().getLedger(), item.getUpdateAccount().getExpectedLedgerId());
      case DEFINE_ASSET ->
          new Target(
              item.getDefineAsset().getLedger(), item.getDefineAsset().getExpectedLedgerId());
      case WRITE_NOT_SET -> new Target("", "");
    };
  }
}
