// One account, with a tab for each way to look at it.

/** @import {Account, HoldTerms} from "./messages.js" */
/** @import {Child} from "./dom.js" */
import { chain } from "./chain.js";
import { balanceChart } from "./chart.js";
import { element, factList, note, section, table } from "./dom.js";
import { pageLinks } from "./lists.js";
import {
  amount,
  settingsFacts,
  tiles,
  time,
  transactionLink,
  userText,
  way,
  words,
} from "./parts.js";
import { linkTo } from "./place.js";
import { sealedBalance } from "./sealed.js";
import { read } from "./server.js";
import { statement } from "./statement.js";

const TABS = {
  "": "Statement",
  chain: "Chain",
  holds: "Holds",
  settings: "Settings",
  seal: "Proof",
};

/**
 * @param {string} id
 * @param {URLSearchParams} query
 * @param {AbortSignal} left
 * @returns {Promise<Child[]>}
 */
export async function account(id, query, left) {
  /** @type {Account} */
  const head = await read(["accounts", id]);
  const shown = query.get("tab") ?? "";
  const tabs = Object.entries(TABS).map(([tab, label]) =>
    element(
      "a",
      { href: linkTo(["accounts", id], { tab }), "aria-current": `${tab === shown}` },
      label,
    ),
  );
  return [
    element(
      "div",
      { class: "title" },
      element("h1", {}, "Account ", userText(head.account_id)),
      head.status !== "ACTIVE" && element("b", { class: "bad" }, words(head.status)),
    ),
    tiles([
      ["Balance", amount(head.balance, head.asset)],
      ["Held", amount(head.held, head.asset)],
      ["Available", amount(head.available, head.asset)],
    ]),
    element("nav", { class: "tabs", "aria-label": "Account" }, ...tabs),
    ...(await Promise.all(sections(shown, head, query, left))),
  ];
}

/**
 * @param {string} tab
 * @param {Account} head
 * @param {URLSearchParams} query
 * @param {AbortSignal} left
 * @returns {(Child | Promise<Child>)[]}
 */
function sections(tab, head, query, left) {
  switch (tab) {
    case "":
      return [statement(head, query)];
    case "chain":
      return [
        balanceChart(head, left).then((chart) => section("Balance over time", chart)),
        chain(head, query),
      ];
    case "holds":
      return [
        holds(head, query, "Holds on its money", "holds"),
        holds(head, query, "Holds that it may capture", "incoming"),
      ];
    case "settings":
      return [section("Settings", factList(settingsFacts(head)))];
    case "seal":
      return [sealedBalance(head)];
    default:
      throw new Error("an account has no such tab");
  }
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
    pageLinks(["accounts", head.account_id], query, list, page.next_page_token, [
      "First holds",
      "More holds",
    ]),
  );
}
