// How the ledger's things look, on whichever page.

/** @import {Leg, Pairs, Settings, Transaction} from "./messages.js" */
/** @import {Child} from "./dom.js" */
import { grouped, isZero } from "./amounts.js";
import { element, factList, table } from "./dom.js";
import { linkTo } from "./place.js";

/**
 * @param {string} text what a user wrote, whose direction must not turn the text around it
 * @returns {HTMLElement}
 */
export function userText(text) {
  return element("bdi", {}, text);
}

/**
 * @param {string} decimal
 * @param {string} [asset]
 * @returns {HTMLElement}
 */
export function amount(decimal, asset) {
  return element(
    "span",
    { class: "amount" },
    element("data", { value: decimal }, grouped(decimal)),
    asset && " ",
    asset && element("small", {}, asset),
  );
}

/**
 * @param {string} id empty for the world outside the ledger
 * @returns {HTMLElement}
 */
export function accountLink(id) {
  return id === ""
    ? element("i", {}, "outside")
    : element("a", { href: linkTo(["accounts", id]) }, userText(id));
}

/**
 * @param {string} sequence
 * @returns {HTMLElement}
 */
export function transactionLink(sequence) {
  return element("a", { href: linkTo(["transactions", sequence]), class: "whole" }, `#${sequence}`);
}

/**
 * @param {string} stamp in RFC 3339 and UTC
 * @returns {HTMLElement}
 */
export function time(stamp) {
  return element(
    "time",
    { datetime: stamp, title: stamp },
    `${stamp.slice(0, 10)} ${stamp.slice(11, 19)} UTC`,
  );
}

/**
 * @param {string} base64
 * @returns {HTMLElement}
 */
export function shortHash(base64) {
  return element("code", { title: base64 }, `${base64.slice(0, 12)}…`);
}

/**
 * @param {string} name of an enum's value, such as PLACE_HOLD
 * @returns {string}
 */
export function words(name) {
  return name.charAt(0) + name.slice(1).toLowerCase().replaceAll("_", " ");
}

/**
 * @param {Leg} leg
 * @returns {HTMLElement}
 */
export function way(leg) {
  return element("span", {}, accountLink(leg.origin), " → ", accountLink(leg.destination));
}

/**
 * @param {Transaction} transaction
 * @returns {HTMLElement} its first few legs, or else what it is about
 */
export function gist(transaction) {
  const most = 3;
  const hold = transaction.hold_after ?? transaction.hold;
  const legs = transaction.legs.length === 0 && hold ? [hold] : transaction.legs;
  return element(
    "div",
    {},
    ...legs
      .slice(0, most)
      .map((leg) => element("div", { class: "leg" }, way(leg), amount(leg.amount, leg.asset))),
    legs.length > most && element("i", {}, `and ${legs.length - most} more`),
    transaction.account && accountLink(transaction.account.account_id),
    transaction.asset?.code,
  );
}

/**
 * @param {Pairs} metadata
 * @returns {HTMLElement | false}
 */
export function pairs(metadata) {
  const keys = Object.keys(metadata).sort();
  return (
    keys.length > 0 && factList(keys.map((key) => [userText(key), userText(metadata[key] ?? "")]))
  );
}

/**
 * @param {Pairs} metadata
 * @returns {HTMLElement | false} for a table's cell: the first few pairs
 */
export function tags(metadata) {
  const most = 3;
  const keys = Object.keys(metadata).sort();
  return (
    keys.length > 0 &&
    element(
      "span",
      { class: "stack tags" },
      ...keys
        .slice(0, most)
        .map((key) =>
          element(
            "span",
            { title: metadata[key] ?? "" },
            element("small", {}, userText(key)),
            " ",
            userText(metadata[key] ?? ""),
          ),
        ),
      keys.length > most && element("i", {}, `and ${keys.length - most} more`),
    )
  );
}

/**
 * @param {Transaction} transaction
 * @returns {HTMLElement} its time to the minute, and the day under which it is booked if it has one
 */
export function dates({ time: stamp, effective_at: booked }) {
  return element(
    "span",
    { class: "stack" },
    element(
      "time",
      { datetime: stamp, title: stamp },
      `${stamp.slice(0, 10)} ${stamp.slice(11, 16)}`,
    ),
    booked && element("time", { datetime: booked, title: booked }, `booked ${booked.slice(0, 10)}`),
  );
}

/**
 * @param {Transaction[]} transactions
 * @param {string} [current] the sequence of one that is marked, and is no link
 * @returns {HTMLElement}
 */
export function transactionTable(transactions, current) {
  return table(
    ["Sequence", "Date (UTC)", "Type", "Accounts and amounts", "Metadata"],
    transactions.map((row) => [
      row.sequence === current
        ? element("b", { class: "whole" }, `#${row.sequence}`)
        : transactionLink(row.sequence),
      dates(row),
      words(row.type),
      gist(row),
      tags(row.metadata),
    ]),
  );
}

/**
 * @param {Settings} settings
 * @returns {[Child, Child][]}
 */
export function settingsFacts(settings) {
  return [
    ["Status", words(settings.status)],
    [
      "Overdraft limit",
      !isZero(settings.overdraft_limit) && amount(settings.overdraft_limit, settings.asset),
    ],
    ["Owner key", settings.owner_key && element("code", {}, settings.owner_key)],
    ["Notes", pairs(settings.account_metadata)],
  ];
}

/**
 * @param {[string, Child][]} figures
 * @returns {HTMLElement}
 */
export function tiles(figures) {
  return element(
    "dl",
    { class: "tiles" },
    ...figures.map(([name, value]) =>
      element("div", {}, element("dt", {}, name), element("dd", {}, value)),
    ),
  );
}

/**
 * @param {string} label
 * @param {[string, string | false][]} links those that lead nowhere are left out
 * @returns {HTMLElement}
 */
export function pager(label, links) {
  return element(
    "nav",
    { class: "pager", "aria-label": label },
    ...links.map(([text, href]) => href && element("a", { href }, text)),
  );
}
