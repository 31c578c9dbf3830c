/** The commands, and the one place where the server's parts are wired together. */
@NullMarked
package io.financechain.server.cli;

import org.jspecify.annotations.NullMarked;
