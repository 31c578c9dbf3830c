/** The commands. */
@NullMarked
package io.financechain.server.cli;

import org.jspecify.annotations.NullMarked;
