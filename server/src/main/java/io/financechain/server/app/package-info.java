/**
 * The configuration of a server, and the one place where its parts are wired together. Tests start
 * it in their own process.
 */
@NullMarked
package io.financechain.server.app;

import org.jspecify.annotations.NullMarked;
