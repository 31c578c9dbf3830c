/** Makes calls and times them, at so little cost that the server has the processors. */
@NullMarked
package io.financechain.load.drivers;

import org.jspecify.annotations.NullMarked;
