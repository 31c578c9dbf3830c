package io.financechain.load.faults;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.util.concurrent.Uninterruptibles;
import io.financechain.client.Condition;
import io.financechain.client.LedgerClient;
import io.financechain.client.Leg;
import io.financechain.client.RefusedException;
import io.financechain.client.Write;
import io.financechain.load.servers.Nodes;
import io.financechain.load.servers.Processes;
import io.financechain.v1.LedgerServiceGrpc;
import io.financechain.v1.TransferRequest;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;

/** What a cluster must refuse while it has nodes of a release that knows only API level 1. */
record LevelChecks(Nodes nodes) {
  private static final int ATTEMPTS_TO_ADD = 50;

  /** Throws if a node takes a write that the release would pay without part of it. */
  void requireNoNewWrites(List<String> upgraded) {
    Write plain = Write.transfer("a0", "a1", BigDecimal.ZERO);
    for (String node : nodes.names) {
      try (LedgerClient client = LedgerClient.connect(nodes.grpcAddress(node))) {
        for (Write write :
            List.of(
                plain.upTo(),
                plain.fallingBackOn("a2"),
                plain.onlyIf(Condition.height("a0", 0)),
                Write.post(List.of(Leg.transferAll("a0", "a1"))),
                Write.captureHold(1).keepingOpen(),
                Write.placeExternalHold("a0", BigDecimal.ZERO),
                Write.adjustHold(1, BigDecimal.ZERO),
                Write.refund(1, List.of(BigDecimal.ZERO)),
                Write.setStrict(true))) {
          requireTooEarly(node, () -> client.submit(write));
        }
        requireTooEarly(node, () -> client.atomic(List.of(plain)));
        requireTooEarly(node, () -> client.admin().createStrictLedger("strict", "", 0));
        requireTooEarly(node, client::upgrade);
      }
    }
    upgraded.forEach(this::requireNoUnguardedField);
  }

  /** Has a node come back with an empty folder and the release, and then with this version. */
  void requireNoReleasedNode(
      LedgerClient client, String node, List<Object> released, List<Object> upgraded)
      throws IOException, InterruptedException {
    String address =
        client.admin().cluster().getNodesList().stream()
            .filter(one -> one.getName().equals(node))
            .findAny()
            .orElseThrow()
            .getAddress();
    restartEmpty(node, released);
    String answer = "";
    for (int i = 0; i < ATTEMPTS_TO_ADD && !answer.contains("runs an older version"); i++) {
      Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(100));
      answer = refusal(node, () -> client.admin().addNode(node, address));
    }
    checkState(answer.contains("runs an older version"), "adding a released node gave: %s", answer);
    restartEmpty(node, upgraded);
    nodes.awaitHealthy();
  }

  private void restartEmpty(String node, List<Object> program)
      throws IOException, InterruptedException {
    nodes.process(node).kill();
    Processes.deleteTree(nodes.data(node));
    nodes.setProgram(node, program);
    nodes.start(List.of(node));
  }

  private void requireNoUnguardedField(String node) {
    TransferRequest sweep =
        TransferRequest.newBuilder()
            .setOrigin("a0")
            .setDestination("a1")
            .setAmount("0")
            .setUpTo(true)
            .build();
    Status status = Status.OK;
    try {
      LedgerServiceGrpc.newBlockingStub(nodes.channel(node)).transfer(sweep);
    } catch (StatusRuntimeException e) {
      status = e.getStatus();
    }
    checkState(
        status.getCode() == Status.Code.INVALID_ARGUMENT,
        "%s answered a sweep with %s",
        node,
        status);
  }

  private static void requireTooEarly(String node, Runnable call) {
    String answer = refusal(node, call);
    checkState(
        answer.contains("upgrade"), "%s refused a new call for another cause: %s", node, answer);
  }

  private static String refusal(String node, Runnable call) {
    try {
      call.run();
    } catch (RefusedException e) {
      return String.valueOf(e.getMessage());
    }
    throw new IllegalStateException(
        "a call about " + node + " passed, and should have been refused");
  }
}
