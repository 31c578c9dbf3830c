/** Reads files of payments as people save them, and posts their rows. */
@NullMarked
package io.financechain.server.importer;

import org.jspecify.annotations.NullMarked;
