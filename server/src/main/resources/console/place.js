// What the console shows is all in its URL's fragment, so a link can be shared. The token is not.

/** @returns {{path: string[], query: URLSearchParams}} */
export function here() {
  const [path = "", query = ""] = location.hash.replace(/^#\/?/, "").split("?", 2);
  return {
    path: path.split("/").filter(Boolean).map(decodeURIComponent),
    query: new URLSearchParams(query),
  };
}

/** @returns {string} the name of the ledger in view; empty for the default */
export function ledger() {
  return new URLSearchParams(location.hash.split("?")[1]).get("ledger") ?? "";
}

/**
 * Returns a link that stays in this ledger, unless the query names another.
 * @param {string[]} path
 * @param {Record<string, string>} [query]
 * @returns {string}
 */
export function linkTo(path, query = {}) {
  const search = searchOf({ ledger: ledger(), ...query });
  return `#/${path.map(encodeURIComponent).join("/")}${search}`;
}

/**
 * @param {Record<string, string>} fields
 * @returns {string} after a question mark, without the empty ones; but a pair of metadata may have no value
 */
export function searchOf(fields) {
  const given = Object.entries(fields).filter(
    ([name, value]) => value !== "" || name.startsWith("metadata."),
  );
  return given.length === 0 ? "" : `?${new URLSearchParams(given)}`;
}
