package io.financechain.compat;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Sends the calls of a script in `releases`. A line is one of:
 *
 * <pre>
 * [NAME =] CALLER Method {request} [signed ACCOUNT:OWNER]...
 * CALLER VERB /target [[Header: value]]... [body]
 * </pre>
 *
 * <p>In a line, {@code ${NAME.field}} is a field of that earlier reply, {@code ${owner0}} and
 * {@code ${owner1}} are public keys, and {@code ${TEXT*N}} is a text N times.
 */
final class Script {
  private static final Pattern RPC =
      Pattern.compile("(?:(\\w+) = )?([A-Z]+) +(\\w+) (\\{.*})((?: signed \\S+)*)");
  private static final Pattern SIGNED = Pattern.compile(" signed (\\S+):(\\d)");
  private static final Pattern HTTP =
      Pattern.compile("([A-Z]+) +([A-Z]+) (/\\S*)((?: \\[[\\w-]+: [^]]*])*) ?(.*)");
  private static final Pattern HEADER = Pattern.compile(" \\[([\\w-]+): ([^]]*)]");
  private static final Pattern REPEATED = Pattern.compile("\\$\\{((?:(?!\\$\\{).)+?)\\*(\\d+)}");
  private static final Pattern FIELD = Pattern.compile("\\$\\{(\\w+)\\.(\\w+)}");

  private final Server server;
  private final Transcript transcript;
  private final Transport transport;
  private final String ledger;
  private final Map<String, Answer> named = new HashMap<>();

  /** Calls of the protos go by this transport, and to this ledger unless they name another. */
  Script(Server server, Transcript transcript, Transport transport, String ledger) {
    this.server = server;
    this.transcript = transcript;
    this.transport = transport;
    this.ledger = ledger;
  }

  void run(String name) throws IOException, InterruptedException {
    for (String line : Release.script(name)) {
      send(line);
    }
  }

  void send(String line) throws IOException, InterruptedException {
    String filled = fill(line);
    Matcher rpc = RPC.matcher(filled);
    if (rpc.matches()) {
      Answer answer = transcript.send(server, rpc(rpc));
      if (rpc.group(1) != null) {
        named.put(rpc.group(1), answer);
      }
    } else {
      Matcher http = HTTP.matcher(filled);
      checkArgument(http.matches(), "not a call: %s", line);
      transcript.send(server, http(http));
    }
  }

  private Call rpc(Matcher line) throws IOException, InterruptedException {
    Caller caller = Caller.valueOf(line.group(2));
    Call.Rpc call = Call.Rpc.of(transport, caller, line.group(3), line.group(4)).in(ledger);
    for (MatchResult signer : SIGNED.matcher(line.group(5)).results().toList()) {
      String ledgerId = server.aboutLedger(call.text("ledger"), "ledger_id");
      int owner = Integer.parseInt(signer.group(2));
      call =
          new Call.Rpc(
              transport,
              caller,
              call.name(),
              Owners.sign(call.request(), signer.group(1), owner, caller, ledgerId));
    }
    return call;
  }

  private static Call http(Matcher line) {
    Map<String, String> headers = new HashMap<>();
    HEADER.matcher(line.group(4)).results().forEach(one -> headers.put(one.group(1), one.group(2)));
    return new Call.Http(
        Caller.valueOf(line.group(1)), line.group(2), line.group(3), headers, line.group(5));
  }

  private String fill(String line) {
    String text =
        line.replace("${owner0}", Owners.publicKey(0)).replace("${owner1}", Owners.publicKey(1));
    text =
        FIELD
            .matcher(text)
            .replaceAll(
                field ->
                    requireNonNull(named.get(field.group(1)), () -> "no such reply: " + line)
                        .text(field.group(2)));
    return REPEATED
        .matcher(text)
        .replaceAll(
            run -> Matcher.quoteReplacement(run.group(1).repeat(Integer.parseInt(run.group(2)))));
  }
}
