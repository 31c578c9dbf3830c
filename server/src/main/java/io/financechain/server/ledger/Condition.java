package io.financechain.server.ledger;

import org.jspecify.annotations.Nullable;

/**
 * What must be true of an account for a write to be applied. What is not asked is null.
 *
 * @param height just before the write
 * @param minAvailable just after it, as is the other bound
 */
public record Condition(
    String accountId,
    @Nullable Long height,
    @Nullable String minAvailable,
    @Nullable String maxBalance) {}
