package io.financechain.compat;

import com.google.common.collect.ImmutableList;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.google.protobuf.Message;
import io.financechain.v1.BatchRequest;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;

/**
 * Sends calls that a seed decides to one ledger, by any caller and transport. Ids, times and page
 * tokens come from the server's own answers, so servers that answer alike get the same calls.
 */
final class RandomMix {
  private static final ImmutableList<String> ACCOUNT_READS =
      ImmutableList.of("GetBalance", "GetAccount", "VerifyChain");

  private final Server server;
  private final Transcript transcript;
  private final String ledger;
  private final String ledgerId;
  private final long seed;
  private final Random random;
  private final RandomWrites writes;
  private final List<Call.Rpc> keyed = new ArrayList<>();

  /** Those of single writes. Within a batch, times may or may not be equal. */
  private final List<String> times = new ArrayList<>(List.of("2000-01-01T00:00:00Z"));

  RandomMix(Server server, Transcript transcript, String ledger, long seed)
      throws IOException, InterruptedException {
    this.server = server;
    this.transcript = transcript;
    this.ledger = ledger;
    this.seed = seed;
    ledgerId = server.aboutLedger(ledger, "ledger_id");
    random = new Random(seed * 31 + ledger.hashCode());
    writes = new RandomWrites(random, server.latestSequence(ledger));
  }

  void run(int steps) throws IOException, InterruptedException {
    new Script(server, transcript, Transport.GRPC, ledger).run("accounts.txt");
    for (int i = 0; i < steps; i++) {
      switch (random.nextInt(20)) {
        case 0, 1 -> batch();
        case 2, 3 -> repeat();
        case 4 -> originalRoute();
        case 5 -> {
          if (writes.oneIn(3)) {
            // It is over before the next call arrives.
            send(Caller.ROOT, "PlaceHold", writes.payment() + ", expires_in: '0.000001s'");
          } else {
            list();
          }
        }
        case 6, 7, 8, 9 -> read();
        default -> send(write(caller()));
      }
    }
  }

  private Call.Rpc write(Caller caller) throws IOException {
    RandomWrites.Write write = writes.next();
    JsonObject fields = JsonParser.parseString(write.request()).getAsJsonObject();
    boolean hasKey = !writes.oneIn(4);
    if (hasKey) {
      fields.addProperty("idempotency_key", writes.oneIn(12) ? usedKey() : newKey());
    }
    if (writes.oneIn(5)) {
      fields.add(
          "metadata", JsonParser.parseString("{order: '" + keyed.size() + "', 'é': '', Z: '\"<'}"));
    }
    if (writes.oneIn(15)) {
      fields.addProperty("expected_ledger_id", writes.oneIn(3) ? "other" : ledgerId);
    }
    Message request =
        Call.Rpc.of(Transport.GRPC, caller, write.method(), fields.toString()).request();
    if (write.request().contains("origin: 'vault'") ? !writes.oneIn(5) : writes.oneIn(25)) {
      request = Owners.sign(request, "vault", writes.oneIn(10) ? 1 : 0, caller, ledgerId);
    }
    Call.Rpc call = new Call.Rpc(transport(), caller, write.method(), request).in(ledger);
    if (hasKey) {
      keyed.add(call);
    }
    return call;
  }

  /** A server may treat keys that rise with time, as the SDK's do, apart from others. */
  private String newKey() {
    return writes.oneIn(2)
        ? "order-" + seed + "-" + keyed.size()
        : String.format(
            Locale.ROOT,
            "0190%04x-%04x-7000-8000-%012x",
            seed & 0xffff,
            keyed.size(),
            random.nextInt(999));
  }

  private String usedKey() {
    return keyed.isEmpty() ? "none" : writes.pick(keyed).text("idempotency_key");
  }

  private void repeat() throws IOException, InterruptedException {
    if (!keyed.isEmpty()) {
      Call.Rpc first = writes.pick(keyed);
      Caller caller = writes.oneIn(6) ? caller() : first.caller();
      send(new Call.Rpc(transport(), caller, first.name(), first.request()));
    }
  }

  private void batch() throws IOException, InterruptedException {
    Caller caller = caller();
    BatchRequest.Builder batch = BatchRequest.newBuilder().setLedger(ledger);
    for (int items = random.nextInt(12); items > 0; items--) {
      // A repeat of one of the latest keys is often a twin within the batch.
      Call.Rpc item =
          !keyed.isEmpty() && writes.oneIn(6)
              ? writes.pick(keyed.subList(Math.max(0, keyed.size() - 10), keyed.size()))
              : write(caller);
      batch.addItems(Protos.item(item.request()));
    }
    send(new Call.Rpc(transport(), caller, "Batch", batch.build()));
    writes.sawTransaction(server.latestSequence(ledger));
  }

  private void read() throws IOException, InterruptedException {
    String account = "account_id: '" + writes.account() + "'";
    Caller caller = caller();
    switch (random.nextInt(8)) {
      case 0 -> send(caller, "GetBalance", account + ", at: '" + writes.pick(times) + "'");
      case 1 -> send(caller, "GetTransaction", "sequence: " + writes.sequence());
      case 2 -> send(caller, "GetTransaction", "idempotency_key: '" + usedKey() + "'");
      case 3 -> send(caller, "GetHold", "hold_id: " + writes.hold());
      case 4 ->
          send(
              caller,
              "ProveInclusion",
              "sequence: " + writes.sequence() + ", size: " + writes.sequence());
      case 5 ->
          send(
              caller,
              "ProveConsistency",
              "from_size: " + writes.sequence() + ", to_size: " + writes.sequence());
      default -> send(caller, writes.pick(ACCOUNT_READS), account);
    }
  }

  private void list() throws IOException, InterruptedException {
    String account = "account_id: '" + writes.account() + "'";
    Call.Rpc first =
        switch (random.nextInt(6)) {
          case 0 ->
              call(
                  caller(),
                  "ListAccounts",
                  "prefix: '" + writes.pick(List.of("", "shop", "g")) + "'");
          case 1 -> call(caller(), "GetTotals", "");
          case 2, 3 -> call(caller(), "ListHolds", account + ", incoming: " + writes.oneIn(2));
          default ->
              call(
                  caller(),
                  "ListBlocks",
                  account
                      + (", newest_first: " + writes.oneIn(2))
                      + (writes.oneIn(2) ? ", start_time: '" + writes.pick(times) + "'" : "")
                      + (writes.oneIn(2) ? ", end_time: '" + writes.pick(times) + "'" : ""));
        };
    String token = "";
    for (int page = 0; page == 0 || (page < 4 && !token.isEmpty()); page++) {
      Answer answer =
          send(first.with("page_size", 1 + random.nextInt(5)).with("page_token", token));
      answer.column("holds", "hold_id").forEach(id -> writes.sawHold(Long.parseLong(id)));
      token = answer.text("next_page_token");
    }
  }

  /** These serve the ledger `default`, whichever this mix is for. */
  private void originalRoute() throws IOException, InterruptedException {
    JsonObject event = JsonParser.parseString("{" + writes.payment() + "}").getAsJsonObject();
    String type = writes.pick(List.of("deposit", "withdraw", "transfer"));
    event.addProperty("type", type);
    if (!type.equals("transfer")) {
      event.remove(type.equals("deposit") ? "origin" : "destination");
    }
    Map<String, String> headers =
        writes.oneIn(2) ? Map.of() : Map.of("Idempotency-Key", "event-" + random.nextInt(200));
    transcript.send(server, new Call.Http(caller(), "POST", "/event", headers, event.toString()));
    String account = writes.pick(List.of("alice", "007", "shop:till", "nobody"));
    transcript.send(
        server, new Call.Http(caller(), "GET", "/balance?account_id=" + account, Map.of(), ""));
  }

  private Call.Rpc call(Caller caller, String method, String fields) {
    return Call.Rpc.of(transport(), caller, method, "{" + fields + "}").in(ledger);
  }

  private void send(Caller caller, String method, String fields)
      throws IOException, InterruptedException {
    send(call(caller, method, fields));
  }

  @CanIgnoreReturnValue
  private Answer send(Call.Rpc call) throws IOException, InterruptedException {
    Answer answer = transcript.send(server, call);
    if (call.isWrite() && answer.succeeded() && !answer.text("replayed").equals("true")) {
      long sequence = Long.parseLong(answer.text("sequence"));
      writes.sawTransaction(sequence);
      times.add(answer.text("time"));
      if (call.name().equals("PlaceHold")) {
        writes.sawHold(sequence);
      }
    }
    return answer;
  }

  private Caller caller() {
    if (writes.oneIn(8)) {
      return writes.pick(List.of(Caller.values()));
    }
    return writes.oneIn(5) ? Caller.SHOP : Caller.ROOT;
  }

  private Transport transport() {
    return writes.pick(List.of(Transport.values()));
  }
}
