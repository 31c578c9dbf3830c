package io.financechain.compat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Reads all that a ledger holds. */
final class Books {
  private Books() {}

  static void read(Server server, Transcript transcript, String ledger)
      throws IOException, InterruptedException {
    for (String method : List.of("GetLedger", "GetTotals", "GetCheckpoint", "Watch")) {
      transcript.send(server, call(method, ledger));
    }
    for (Answer page : pages(server, transcript, call("ListAccounts", ledger))) {
      for (String account : page.column("accounts", "account_id")) {
        Call.Rpc holds = call("ListHolds", ledger).with("account_id", account);
        for (Call.Rpc read :
            List.of(
                call("ListBlocks", ledger).with("account_id", account),
                call("VerifyChain", ledger).with("account_id", account),
                holds,
                holds.with("incoming", true))) {
          pages(server, transcript, read);
        }
      }
    }
  }

  @CanIgnoreReturnValue
  private static List<Answer> pages(Server server, Transcript transcript, Call.Rpc first)
      throws IOException, InterruptedException {
    List<Answer> pages = new ArrayList<>();
    String token = "";
    do {
      Answer page = transcript.send(server, first.with("page_token", token));
      pages.add(page);
      token = page.text("next_page_token");
    } while (!token.isEmpty());
    return pages;
  }

  private static Call.Rpc call(String method, String ledger) {
    return Call.Rpc.of(Transport.GRPC, Caller.ROOT, method, "{}").in(ledger);
  }
}
