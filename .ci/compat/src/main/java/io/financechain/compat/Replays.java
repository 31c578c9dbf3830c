package io.financechain.compat;

import com.google.common.collect.ImmutableSet;
import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import com.google.protobuf.Message;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Picks the calls of the mix that change nothing when they are sent again. */
final class Replays {
  /** A write that got one of these left its key free, so it might pay the second time. */
  private static final ImmutableSet<String> KEY_LEFT_FREE =
      ImmutableSet.of(
          "UNAUTHENTICATED",
          "PERMISSION_DENIED",
          "SIGNATURE_REQUIRED",
          "SIGNATURE_INVALID",
          "LEDGER_ID_MISMATCH");

  private Replays() {}

  /** Returns the reads and the keyed writes. A batch's items become calls of their own. */
  static List<Transcript.Step> of(Transcript transcript) {
    List<Transcript.Step> steps = new ArrayList<>();
    for (Transcript.Step step : transcript.steps()) {
      if (step.call() instanceof Call.Rpc rpc
          && rpc.name().equals("Batch")
          && step.answer().succeeded()) {
        steps.addAll(items(rpc, step.answer()));
      } else if (step.call() instanceof Call.Http http && http.target().equals("/reset")) {
        steps.removeIf(earlier -> earlier.call() instanceof Call.Http);
      } else {
        steps.add(step);
      }
    }
    return steps.stream().filter(Replays::changesNothing).toList();
  }

  private static boolean changesNothing(Transcript.Step step) {
    if (step.call() instanceof Call.Http http) {
      return http.headers().containsKey("Idempotency-Key")
          && !step.answer().status().matches("401|403");
    }
    if (!(step.call() instanceof Call.Rpc rpc) || !Mix.LEDGERS.contains(rpc.text("ledger"))) {
      return false;
    }
    return rpc.isWrite()
        ? !rpc.text("idempotency_key").isEmpty()
            && step.answer().reasons().stream().noneMatch(KEY_LEFT_FREE::contains)
        : rpc.name().matches("(Get|List|Prove|Verify).*");
  }

  private static List<Transcript.Step> items(Call.Rpc batch, Answer answer) {
    List<Transcript.Step> steps = new ArrayList<>();
    Message request = batch.request();
    List<?> items =
        (List<?>) request.getField(request.getDescriptorForType().findFieldByName("items"));
    JsonArray results = answer.body().getAsJsonObject().getAsJsonArray("results");
    for (int i = 0; i < items.size(); i++) {
      JsonObject result = results.get(i).getAsJsonObject();
      Answer outcome =
          result.has("receipt")
              ? new Answer("OK", Map.of(), result.get("receipt"))
              : new Answer("refused", Map.of(), result);
      for (Object field : ((Message) items.get(i)).getAllFields().values()) {
        Message write = (Message) field;
        String method = write.getDescriptorForType().getName().replace("Request", "");
        Call call =
            new Call.Rpc(batch.transport(), batch.caller(), method, write).in(batch.text("ledger"));
        steps.add(new Transcript.Step(call, outcome));
      }
    }
    return steps;
  }
}
