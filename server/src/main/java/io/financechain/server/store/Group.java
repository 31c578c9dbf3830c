package io.financechain.server.store;

import io.financechain.server.ledger.Key;
import io.financechain.server.ledger.KeyUse;
import java.util.List;
import java.util.Map;

/**
 * What becomes durable in one write, all or none.
 *
 * @param transactions the journal's next ones, without a gap
 * @param refusals keys under which a request was refused
 */
public record Group(List<Entry> transactions, Map<Key, KeyUse> refusals) {}
