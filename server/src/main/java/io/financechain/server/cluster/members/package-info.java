/**
 * Who is in the cluster and which node keeps what: the catalogue, placement, founding, and what
 * nodes report to each other.
 */
@NullMarked
package io.financechain.server.cluster.members;

import org.jspecify.annotations.NullMarked;
