/** Finds out who is calling, from a token of the auth file or an issuer's JWT. */
@NullMarked
package io.financechain.server.api.auth;

import org.jspecify.annotations.NullMarked;
