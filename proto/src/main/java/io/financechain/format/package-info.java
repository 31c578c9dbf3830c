/**
 * The bytes that are hashed and signed. The server and the verifier share this code, and
 * docs/formats.md gives it to the byte.
 */
@NullMarked
package io.financechain.format;

import org.jspecify.annotations.NullMarked;
