/** What runs measured, as tables, JSON, CSV and HTML. */
@NullMarked
package io.financechain.load.reports;

import org.jspecify.annotations.NullMarked;
