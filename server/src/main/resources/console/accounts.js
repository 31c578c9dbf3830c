// The list of accounts, which is also what a search finds.

/** @import {Account} from "./messages.js" */
/** @import {Child} from "./dom.js" */
import { element, note, section, table } from "./dom.js";
import { accountLink, amount, pager, transactionLink, userText, words } from "./parts.js";
import { linkTo } from "./place.js";
import { read } from "./server.js";

/**
 * @param {URLSearchParams} query
 * @returns {Promise<Child[]>}
 */
export async function accounts(query) {
  const prefix = query.get("prefix") ?? "";
  const pageToken = query.get("page") ?? "";
  /** @type {{accounts: Account[], next_page_token: string}} */
  const page = await read(["accounts"], { prefix, page_size: "25", page_token: pageToken });
  const sequence = /^#?([1-9]\d{0,17})$/.exec(prefix)?.[1];
  const rows = page.accounts.map((account) => [
    accountLink(account.account_id),
    words(account.status),
    amount(account.held),
    amount(account.balance, account.asset),
  ]);
  return [
    element("h1", {}, "Accounts", prefix && " that start with ", prefix && userText(prefix)),
    sequence && element("p", {}, "Or open transaction ", transactionLink(sequence), "."),
    section(
      "By id",
      rows.length === 0
        ? note("There is none. Ids are case-sensitive.")
        : table(["Account", "Status", " Held", " Balance"], rows),
      pager("Pages of accounts", [
        ["First page", pageToken && linkTo(["accounts"], { prefix })],
        [
          "Next page",
          page.next_page_token && linkTo(["accounts"], { prefix, page: page.next_page_token }),
        ],
      ]),
    ),
  ];
}

/**
 * @param {string} text
 * @returns {Promise<string>} a link to the one thing that the text names, or else to a list
 */
export async function find(text) {
  /** @type {{accounts: Account[]}} */
  const page = await read(["accounts"], { prefix: text, page_size: "2" });
  if (page.accounts.length === 1 && page.accounts[0]?.account_id === text)
    return linkTo(["accounts", text]);
  if (page.accounts.length === 0 && /^#\d+$/.test(text))
    return linkTo(["transactions", text.slice(1)]);
  return linkTo(["accounts"], { prefix: text });
}
