/** What is measured: the workloads, their runs, and the checks of the books afterwards. */
@NullMarked
package io.financechain.load.scenarios;

import org.jspecify.annotations.NullMarked;
