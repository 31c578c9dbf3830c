package io.financechain.server.ledger;

import static io.financechain.v1.ErrorReason.INVALID_REQUEST;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.financechain.server.fuzz.Target;
import io.financechain.server.json.Messages;
import io.financechain.server.refusal.Refusal;
import io.financechain.server.refusal.RefusalException;
import io.financechain.v1.BatchItem;
import io.financechain.v1.BatchRequest;
import java.util.List;

/** A batch in JSON is refused, or the rules decide each of its items without a fault. */
public final class RequestTarget implements Target {
  @Override
  public List<byte[]> seeds() {
    return Target.texts(
        """
        {"items":[{"define_asset":{"code":"G","scale":3}},{"open_account":{"account_id":"a","asset":"G","overdraft_limit":"5"}},
        {"post":{"legs":[{"destination":"a","amount":9},{"origin":"a","destination":"b","amount":"1.5"}],"metadata":{"k":"v"}}},
        {"place_hold":{"origin":"a","destination":"b","amount":"1","expires_in":"9.5s"}},{"capture_hold":{"hold_id":4,"amount":"1"}},
        {"reverse":{"sequence":"5"}},{"update_account":{"account_id":"b","status":"FROZEN","update_mask":"status,ownerKey"}}]}
        """,
        """
        {"items":[{"post":{"legs":[{"destination":"a","amount":9},{"destination":"p","amount":2,"external":true}]}},
        {"transfer":{"origin":"p","fallback_origins":["a"],"destination":"b","amount":"3","conditions":[{"account_id":"a","height":1,"min_available":"-1"}]}},
        {"refund":{"sequence":2,"amounts":["1","0"]}},{"place_hold":{"origin":"a","external":true,"amount":"2"}},
        {"capture_hold":{"hold_id":4,"amount":"1","keep_open":true,"effective_at":"1970-01-01T00:00:00.25Z"}},{"adjust_hold":{"hold_id":4,"amount":"3","expires_in":"5s"}},
        {"reverse":{"sequence":2}},{"withdraw":{"origin":"a","up_to":true}},{"update_ledger":{"strict":true,"closed_before":"1970-01-01T00:00:00.5Z"}}]}
        """);
  }

  @Override
  public boolean takes(byte[] input) {
    BatchRequest batch;
    try {
      batch = Messages.parse(new String(input, UTF_8), BatchRequest.newBuilder()).build();
    } catch (RefusalException e) {
      return false;
    }
    MemoryLedger ledger = new MemoryLedger();
    for (BatchItem item : batch.getItemsList()) {
      // It throws if money is lost or invented.
      Refusal refusal = item.hasAtomic() || item.hasGuarded() ? null : ledger.run(item);
      if (refusal != null && refusal.reason() == INVALID_REQUEST) {
        return false;
      }
    }
    return true;
  }
}
