// Reads /v1 with the user's token. Nothing here writes.

/** @import {Transaction} from "./messages.js" */
import { ledger, searchOf } from "./place.js";

const TOKEN = "financechain-token";

/** The server said no. */
export class Refused extends Error {
  /**
   * @param {number} status
   * @param {string} message
   * @param {string} [reason]
   */
  constructor(status, message, reason) {
    super(message);
    this.status = status;
    this.reason = reason;
  }
}

/** @returns {string} the token of this tab, or empty */
export function token() {
  return sessionStorage.getItem(TOKEN) ?? "";
}

/** @param {string} value */
export function setToken(value) {
  sessionStorage.setItem(TOKEN, value);
}

/**
 * Reads from the ledger in view.
 * @template T
 * @param {string[]} path
 * @param {Record<string, string>} [query]
 * @returns {Promise<T>}
 */
export async function read(path, query = {}) {
  return (await get(path, { ledger: ledger(), ...query })).json();
}

/**
 * Reads what is about the whole server.
 * @template T
 * @param {string} name
 * @param {Record<string, string>} [query]
 * @returns {Promise<T>}
 */
export async function readServer(name, query = {}) {
  return (await get([name], query)).json();
}

/**
 * @template T
 * @param {Promise<T>} answer
 * @returns {Promise<T | null>} null if the token does not allow it
 */
export async function ifAllowed(answer) {
  try {
    return await answer;
  } catch (error) {
    if (error instanceof Refused && error.status === 403) return null;
    throw error;
  }
}

/**
 * Returns the transactions after one sequence up to another that the token sees. A watch that stayed
 * open would flood the page on a busy ledger.
 * @param {bigint} after
 * @param {bigint} through
 * @param {number} quietMillis a token for some accounts may never be sent the last one
 * @returns {Promise<Transaction[]>}
 */
export async function between(after, through, quietMillis) {
  const response = await get(["watch"], { ledger: ledger(), after_sequence: `${after}` });
  const reader = /** @type {ReadableStream<BufferSource>} */ (response.body)
    .pipeThrough(new TextDecoderStream())
    .getReader();
  /** @type {Transaction[]} */
  const found = [];
  let unfinished = "";
  while (BigInt(found.at(-1)?.sequence ?? after) < through) {
    const quiet = setTimeout(() => reader.cancel(), quietMillis);
    const { done, value } = await reader.read();
    clearTimeout(quiet);
    if (done) break;
    const events = (unfinished + value).split("\n\n");
    unfinished = events.pop() ?? "";
    for (const event of events.filter((text) => text.startsWith("id: "))) {
      found.push(JSON.parse(event.slice(event.indexOf("\ndata: ") + "\ndata: ".length)));
    }
  }
  await reader.cancel();
  return found.filter((transaction) => BigInt(transaction.sequence) <= through);
}

/**
 * @param {string[]} path
 * @param {Record<string, string>} query
 * @returns {Promise<Response>}
 */
async function get(path, query) {
  if (path.some((part) => part === "." || part === "..")) {
    throw new Refused(
      400,
      "a browser cannot ask for an id that is only one or two dots; use the command line",
    );
  }
  const response = await fetch(`/v1/${path.map(encodeURIComponent).join("/")}${searchOf(query)}`, {
    headers: token() === "" ? {} : { Authorization: `Bearer ${token()}` },
    cache: "no-store",
  }).catch(() => {
    throw new Error("the server does not answer");
  });
  if (!response.ok) {
    const body = await response.json().catch(() => null);
    throw new Refused(
      response.status,
      body?.error?.message ?? `the answer was HTTP ${response.status}`,
      body?.error?.details?.[0]?.reason,
    );
  }
  return response;
}
