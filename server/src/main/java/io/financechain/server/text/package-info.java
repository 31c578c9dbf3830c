/** Reads text files in the encodings that editors and shells save them in. */
@NullMarked
package io.financechain.server.text;

import org.jspecify.annotations.NullMarked;
