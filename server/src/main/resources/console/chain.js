// An account's chain, block by block.

/** @import {Account, Block, BlockPage} from "./messages.js" */
/** @import {Child} from "./dom.js" */
import { grouped, isZero } from "./amounts.js";
import { element, factList, note, section } from "./dom.js";
import { pageLinks } from "./lists.js";
import { amount, gist, shortHash, time, transactionLink, words } from "./parts.js";
import { read } from "./server.js";

/**
 * @param {Account} head
 * @param {URLSearchParams} query
 * @returns {Promise<Child>}
 */
export async function chain(head, query) {
  /** @type {BlockPage} */
  const page = await read(["accounts", head.account_id, "blocks"], {
    newest_first: "true",
    page_size: "10",
    page_token: query.get("blocks") ?? "",
  });
  return section(
    "Chain",
    note("Newest first. Each block holds the hash of the one below it."),
    element("ol", { class: "chain" }, ...page.blocks.map((link) => block(link))),
    pageLinks(["accounts", head.account_id], query, "blocks", page.next_page_token, [
      "Newest blocks",
      "Older blocks",
    ]),
  );
}

/**
 * @param {Block} link
 * @returns {HTMLElement}
 */
function block(link) {
  const made = link.transaction;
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
      ["Balance", amount(link.balance)],
      ["Held", !isZero(link.held) && amount(link.held)],
      ["Hash", shortHash(link.hash)],
      [made ? "Previous" : "Ledger's header", shortHash(link.previous_hash)],
    ]),
  );
}
