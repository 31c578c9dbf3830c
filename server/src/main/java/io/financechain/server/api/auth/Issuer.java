package io.financechain.server.api.auth;

import java.net.URL;

/**
 * Whose JWTs are taken.
 *
 * @param name what their `iss` must be
 * @param audience what their `aud` must include
 * @param keys its JWKS
 */
public record Issuer(String name, String audience, URL keys) {}
