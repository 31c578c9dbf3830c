/** Starts servers and clusters of this tool's own, and reads what they use. */
@NullMarked
package io.financechain.load.servers;

import org.jspecify.annotations.NullMarked;
