/**
 * What commands print and write: tables, progress, reports, output files, and the line of a
 * failure.
 */
@NullMarked
package io.financechain.server.cli.output;

import org.jspecify.annotations.NullMarked;
