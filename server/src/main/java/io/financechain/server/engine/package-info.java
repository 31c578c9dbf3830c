/**
 * Runs the rules for many callers at once. A write passes admission, the intake, its accounts' turn
 * and the committer, in that order; docs/architecture.md says why each is safe.
 */
@NullMarked
package io.financechain.server.engine;

import org.jspecify.annotations.NullMarked;
