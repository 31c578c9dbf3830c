/** Answers reads, each from one view of the store and in time that does not grow with history. */
@NullMarked
package io.financechain.server.query;

import org.jspecify.annotations.NullMarked;
