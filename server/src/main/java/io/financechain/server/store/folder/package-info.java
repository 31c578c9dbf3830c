/** The files of a server and of its ledgers: opening them, finding damage, and migrating them. */
@NullMarked
package io.financechain.server.store.folder;

import org.jspecify.annotations.NullMarked;
