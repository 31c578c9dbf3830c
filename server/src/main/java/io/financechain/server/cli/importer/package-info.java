/** Reads files of payments as people save them, and posts their rows. */
@NullMarked
package io.financechain.server.cli.importer;

import org.jspecify.annotations.NullMarked;
