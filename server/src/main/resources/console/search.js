// What a text may name: an account, a sequence, an idempotency key or a pair of metadata.

/** @import {Account, Transaction} from "./messages.js" */
/** @import {Child} from "./dom.js" */
import { element, note, section } from "./dom.js";
import { metadataFilters } from "./journal.js";
import { someRows } from "./lists.js";
import { userText } from "./parts.js";
import { linkTo } from "./place.js";
import { read, Refused } from "./server.js";

/** @typedef {{label: string, href: string}} Hit */

/**
 * @param {string} text
 * @returns {Promise<string>} a link to the one thing that the text names, or else to all
 */
export async function find(text) {
  // The page of a search asks again, and shows what is wrong.
  const [only, more] = await hits(text).catch(() => []);
  return only && !more ? only.href : linkTo(["search"], { for: text });
}

/**
 * @param {URLSearchParams} query
 * @returns {Promise<Child[]>}
 */
export async function searchResults(query) {
  const text = query.get("for") ?? "";
  const links = (await hits(text)).map(({ label, href }) =>
    element("li", {}, element("a", { href }, label)),
  );
  return [
    element("h1", {}, "Search for ", userText(text)),
    section(
      "Found",
      links.length > 0
        ? element("ul", { class: "steps" }, ...links)
        : note(
            "Nothing. Try an account or its start, a sequence, an idempotency key, or metadata such as order=42. Capitals count.",
          ),
    ),
  ];
}

/**
 * @param {string} text
 * @returns {Promise<Hit[]>}
 */
async function hits(text) {
  if (text === "") return [{ label: "All accounts", href: linkTo(["accounts"]) }];
  const sequence = /^#?([1-9]\d{0,17})$/.exec(text)?.[1];
  const isPair = /^[^=]+=/.test(text);
  const searches = [
    accounts(text),
    sequence ? transaction("with that sequence", read(["transactions", sequence])) : [],
    transaction("with that idempotency key", read(["transactions"], { idempotency_key: text })),
    isPair ? withPair("journal", "transactions", text) : [],
    isPair ? withPair("accounts", "accounts", text) : [],
  ];
  return (await Promise.all(searches.map((search) => Promise.resolve(search).catch(noHit)))).flat();
}

/**
 * @param {unknown} error
 * @returns {Hit[]} none if the text cannot be such a thing, or names none that the token sees
 */
function noHit(error) {
  if (
    error instanceof Refused &&
    [400, 403, 404].includes(error.status) &&
    error.reason !== "LEDGER_NOT_FOUND"
  )
    return [];
  throw error;
}

/**
 * @param {string} prefix
 * @returns {Promise<Hit[]>}
 */
async function accounts(prefix) {
  /** @type {{accounts: Account[]}} */
  const page = await read(["accounts"], { prefix, page_size: "2" });
  return page.accounts
    .slice(0, page.accounts[0]?.account_id === prefix ? 2 : 1)
    .map(({ account_id }) =>
      account_id === prefix
        ? { label: "The account with that id", href: linkTo(["accounts", prefix]) }
        : { label: "Accounts that start so", href: linkTo(["accounts"], { prefix }) },
    );
}

/**
 * @param {string} how
 * @param {Promise<Transaction>} answer
 * @returns {Promise<Hit[]>}
 */
async function transaction(how, answer) {
  const { sequence } = await answer;
  return [{ label: `Transaction #${sequence}, ${how}`, href: linkTo(["transactions", sequence]) }];
}

/**
 * @param {string} page the name of both the route and the console's page
 * @param {string} list
 * @param {string} pair
 * @returns {Promise<Hit[]>}
 */
async function withPair(page, list, pair) {
  const { rows, next } = await someRows([page], list, metadataFilters([pair]), 1);
  return rows.length > 0 || next
    ? [{ label: `The ${list} with that metadata`, href: linkTo([page], { pair1: pair }) }]
    : [];
}
