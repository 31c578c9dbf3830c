/**
 * Answers reads. Each step has one view of the store, and does work that does not grow with
 * history.
 */
@NullMarked
package io.financechain.server.query;

import org.jspecify.annotations.NullMarked;
