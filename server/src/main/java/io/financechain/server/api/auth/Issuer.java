package io.financechain.server.api.auth;

import java.net.URL;
import java.util.List;

/**
 * Whose JWTs are taken.
 *
 * @param name what their `iss` must be
 * @param audience what their `aud` must include
 * @param keys its JWKS
 * @param scopeClaims the claims that hold the scopes
 */
public record Issuer(String name, String audience, URL keys, List<String> scopeClaims) {}
