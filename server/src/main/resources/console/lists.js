// Reads the lists of /v1, whose pages may be empty and still have more after them.

import { pager } from "./parts.js";
import { linkTo } from "./place.js";
import { read } from "./server.js";

/** A search that finds little is left to the user after so many calls. */
const MOST_CALLS = 20;

/**
 * @template Row
 * @param {string[]} path
 * @param {string} list the field that has the rows
 * @param {Record<string, string>} query
 * @param {number} size
 * @returns {Promise<{rows: Row[], next: string}>}
 */
export async function someRows(path, list, query, size) {
  /** @type {Row[]} */
  const rows = [];
  let next = query.page_token ?? "";
  for (let calls = 0; calls === 0 || (next && rows.length < size && calls < MOST_CALLS); calls++) {
    /** @type {Record<string, Row[]> & {next_page_token: string}} */
    const page = await read(path, {
      ...query,
      page_size: `${size - rows.length}`,
      page_token: next,
    });
    rows.push(...(page[list] ?? []));
    next = page.next_page_token;
  }
  return { rows, next };
}

/**
 * @template Row
 * @param {string[]} path
 * @param {string} list
 * @param {Record<string, string>} query
 * @returns {AsyncGenerator<Row>}
 */
export async function* allRows(path, list, query) {
  let page_token = "";
  do {
    /** @type {{rows: Row[], next: string}} */
    const { rows, next } = await someRows(path, list, { ...query, page_token }, 1000);
    yield* rows;
    page_token = next;
  } while (page_token);
}

/**
 * @param {string[]} path of the console's page
 * @param {URLSearchParams} query
 * @param {string} list the part of the query that holds its page
 * @param {string} next
 * @param {[string, string]} labels of the first page and the next
 * @returns {HTMLElement}
 */
export function pageLinks(path, query, list, next, labels) {
  /** @type {(page: string) => string} */
  const to = (page) => linkTo(path, { ...Object.fromEntries(query), [list]: page });
  return pager(`Pages of ${list}`, [
    [labels[0], query.has(list) && to("")],
    [labels[1], next && to(next)],
  ]);
}
