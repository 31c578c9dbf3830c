/**
 * Drives a release and this checkout from outside, and compares what they answer. It is compiled
 * against the release's protos and SDK, so it knows only what a program written for that release
 * knows.
 */
@NullMarked
package io.financechain.compat;

import org.jspecify.annotations.NullMarked;
