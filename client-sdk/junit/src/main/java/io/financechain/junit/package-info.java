/** Runs the real server in the process of a JUnit 5 test. */
@NullMarked
package io.financechain.junit;

import org.jspecify.annotations.NullMarked;
