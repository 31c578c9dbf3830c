// Byte strings, and their hash.

/** @typedef {Uint8Array<ArrayBuffer>} Bytes */

/**
 * @param {string} text
 * @returns {Bytes}
 */
export function utf8(text) {
  return new TextEncoder().encode(text);
}

/**
 * @param {string} base64
 * @returns {Bytes}
 */
export function fromBase64(base64) {
  return Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
}

/**
 * @param {Bytes} bytes
 * @returns {string} which sorts as the bytes do
 */
export function hex(bytes) {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/**
 * @param {(Bytes | number[])[]} parts
 * @returns {Bytes}
 */
export function joined(parts) {
  return Uint8Array.from(parts.flatMap((part) => [...part]));
}

/**
 * @param {...(Bytes | number[])} parts
 * @returns {Promise<Bytes>}
 */
export async function sha256(...parts) {
  return new Uint8Array(await crypto.subtle.digest("SHA-256", joined(parts)));
}
