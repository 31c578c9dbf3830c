// One account: its balance over time, its holds and its chain.

/** @import {Account, Block, BlockPage, HoldTerms} from "./messages.js" */
/** @import {Child} from "./dom.js" */
import { changeOf, grouped, isZero } from "./amounts.js";
import { balanceChart } from "./chart.js";
import { element, factList, note, section, table } from "./dom.js";
import {
  amount,
  gist,
  pager,
  settingsFacts,
  shortHash,
  tiles,
  time,
  transactionLink,
  userText,
  way,
  words,
} from "./parts.js";
import { linkTo } from "./place.js";
import { read } from "./server.js";

/**
 * @param {string} id
 * @param {URLSearchParams} query
 * @param {AbortSignal} left
 * @returns {Promise<Child[]>}
 */
export async function account(id, query, left) {
  /** @type {Account} */
  const head = await read(["accounts", id]);
  const parts = await Promise.all([
    balanceChart(head, left).then((chart) => section("Balance over time", chart)),
    holds(head, query, "Holds on its money", "holds"),
    holds(head, query, "Holds that it may capture", "incoming"),
    section("Settings", factList(settingsFacts(head))),
    chain(head, query),
  ]);
  return [
    element("h1", {}, "Account ", userText(head.account_id)),
    tiles([
      ["Balance", amount(head.balance, head.asset)],
      ["Held", amount(head.held, head.asset)],
      ["Available", amount(head.available, head.asset)],
    ]),
    ...parts,
  ];
}

/**
 * @param {Account} head
 * @param {URLSearchParams} query
 * @param {string} title
 * @param {"holds" | "incoming"} list
 * @returns {Promise<Child>}
 */
async function holds(head, query, title, list) {
  /** @type {{holds: (HoldTerms & {remaining?: string})[], next_page_token: string}} */
  const page = await read(["accounts", head.account_id, "holds"], {
    incoming: `${list === "incoming"}`,
    page_size: "10",
    page_token: query.get(list) ?? "",
  });
  const rows = page.holds.map((hold) => [
    transactionLink(hold.hold_id),
    way(hold),
    hold.expires_at ? time(hold.expires_at) : "Never",
    amount(hold.remaining || hold.amount, hold.asset),
  ]);
  if (rows.length === 0 && list === "incoming" && !query.has(list)) return null;
  return section(
    title,
    rows.length === 0
      ? note("None is open.")
      : table(["Hold", "Accounts", "Expires", " Amount"], rows),
    pages(head, query, list, page.next_page_token, ["First holds", "More holds"]),
  );
}

/**
 * @param {Account} head
 * @param {URLSearchParams} query
 * @returns {Promise<Child>}
 */
async function chain(head, query) {
  /** @type {BlockPage} */
  const page = await read(["accounts", head.account_id, "blocks"], {
    newest_first: "true",
    page_size: "10",
    page_token: query.get("blocks") ?? "",
  });
  return section(
    "Chain",
    note("Newest first. Each block holds the hash of the one below it."),
    element("ol", { class: "chain" }, ...page.blocks.map((link) => block(head, link))),
    pages(head, query, "blocks", page.next_page_token, ["Newest blocks", "Older blocks"]),
  );
}

/**
 * @param {Account} head
 * @param {Block} link
 * @returns {HTMLElement}
 */
function block(head, link) {
  const made = link.transaction;
  const change = changeOf(made?.legs ?? [], head.account_id);
  return element(
    "li",
    {},
    element(
      "h3",
      {},
      `Block ${grouped(link.height)}`,
      element(
        "span",
        {},
        made ? `${words(made.type)} ` : "Genesis",
        made && transactionLink(made.sequence),
      ),
      time(link.time),
    ),
    made && gist(made),
    factList([
      ["Change", change && amount(change)],
      ["Balance", amount(link.balance)],
      ["Held", !isZero(link.held) && amount(link.held)],
      ["Hash", shortHash(link.hash)],
      [made ? "Previous" : "Ledger's header", shortHash(link.previous_hash)],
    ]),
  );
}

/**
 * @param {Account} head
 * @param {URLSearchParams} query
 * @param {string} list the part of the query that holds its page
 * @param {string} next
 * @param {[string, string]} labels of the first page and the next
 * @returns {HTMLElement}
 */
function pages(head, query, list, next, labels) {
  /** @type {(page: string) => string} */
  const to = (page) =>
    linkTo(["accounts", head.account_id], { ...Object.fromEntries(query), [list]: page });
  return pager(`Pages of ${list}`, [
    [labels[0], query.has(list) && to("")],
    [labels[1], next && to(next)],
  ]);
}
