/**
 * The bytes that are hashed and signed. The server and the verifier share this code, and
 * docs/formats.md gives it to the byte.
 *
 * <p>Programs may use the keys, {@link TreeHead}, {@link Canonical}, {@link Limits} and {@link
 * VerificationException}. The other classes are this project's own helpers, public only because its
 * modules share them.
 */
@NullMarked
package io.financechain.format;

import org.jspecify.annotations.NullMarked;
