// An account's transactions as a bank would list them.

/** @import {Account, Block, BlockPage, Transaction} from "./messages.js" */
/** @import {Child} from "./dom.js" */
import { sidesOf, sum } from "./amounts.js";
import * as csv from "./csv.js";
import { element, factList, note, section, table } from "./dom.js";
import { download } from "./download.js";
import { filterForm, periodFields, periodOf } from "./form.js";
import { allRows, pageLinks } from "./lists.js";
import { accountLink, amount, dates, tags, transactionLink, words } from "./parts.js";
import { proofFile } from "./proof-file.js";
import { read } from "./server.js";

const MOST_NAMED = 3;

/**
 * @param {Account} head
 * @param {URLSearchParams} query
 * @returns {Promise<Child>}
 */
export async function statement(head, query) {
  const id = head.account_id;
  const period = periodOf(query);
  /** @type {[BlockPage, string, string]} */
  const [page, opening, closing] = await Promise.all([
    read(["accounts", id, "blocks"], {
      ...period,
      newest_first: "true",
      page_size: "50",
      page_token: query.get("lines") ?? "",
    }),
    balanceBefore(head, period.start_time),
    balanceBefore(head, period.end_time),
  ]);
  const sides = page.blocks.map((block) => sidesOf(block.transaction?.legs ?? [], id));
  /** @type {(side: "debit" | "credit") => Child} */
  const total = (side) => amount(sum(sides.map((both) => both[side]).filter(Boolean)) || "0");
  const rows = page.blocks.flatMap((block) =>
    block.transaction ? [line(id, block, block.transaction)] : [],
  );
  const name = ["statement", id, query.get("from"), query.get("to")].filter(Boolean).join("-");
  return section(
    "Statement",
    filterForm(["accounts", id], periodFields(query)),
    factList([
      ["Opening balance", opening && amount(opening, head.asset)],
      ["Closing balance", closing && amount(closing, head.asset)],
    ]),
    rows.length === 0
      ? note("It has no transaction in that period.")
      : table(
          [
            "Date (UTC)",
            "Transaction",
            "Counterparty",
            "Metadata",
            " Debit",
            " Credit",
            " Balance",
          ],
          rows,
          [["This page", "", "", "", total("debit"), total("credit"), ""]],
        ),
    // After the first transaction's block there is only genesis.
    pageLinks(
      ["accounts", id],
      query,
      "lines",
      page.blocks.at(-1)?.height === "1" ? "" : page.next_page_token,
      ["Newest lines", "Older lines"],
    ),
    element(
      "div",
      { class: "downloads" },
      download("Download CSV", `${name}.csv`, () => csvFile(head, period)),
      download("Download proof", `${name}.jsonl`, () => proofFile(id, period)),
    ),
  );
}

/**
 * @param {Account} head
 * @param {string} end_time
 * @returns {Promise<string>} empty if there is no such time
 */
async function balanceBefore(head, end_time) {
  if (end_time === "") return "";
  /** @type {BlockPage} */
  const page = await read(["accounts", head.account_id, "blocks"], {
    end_time,
    newest_first: "true",
    page_size: "1",
  });
  return page.blocks[0]?.balance ?? head.balance.replace(/^-?\d+/, "0").replace(/\d/g, "0");
}

/**
 * @param {string} id
 * @param {Block} block
 * @param {Transaction} made
 * @returns {Child[]}
 */
function line(id, block, made) {
  const { debit, credit } = sidesOf(made.legs, id);
  const others = counterparties(made, id);
  const hold = made.legs.length === 0 && (made.hold_after ?? made.hold);
  return [
    dates(made),
    element(
      "span",
      {},
      transactionLink(made.sequence),
      ` ${words(made.type)}`,
      hold && " of ",
      hold && amount(hold.amount),
    ),
    others.length > 0 &&
      element(
        "span",
        { class: "stack" },
        ...others.slice(0, MOST_NAMED).map(accountLink),
        others.length > MOST_NAMED && element("i", {}, `and ${others.length - MOST_NAMED} more`),
      ),
    tags(made.metadata),
    debit && amount(debit),
    credit && amount(credit),
    amount(block.balance),
  ];
}

/**
 * @param {Transaction} made
 * @param {string} id
 * @returns {string[]} with an empty one for the world outside
 */
function counterparties(made, id) {
  const ways = made.legs.length === 0 && made.hold ? [made.hold] : made.legs;
  return [
    ...new Set(
      ways.flatMap(({ origin, destination }) =>
        origin === id ? [destination] : destination === id ? [origin] : [],
      ),
    ),
  ];
}

/**
 * @param {Account} head
 * @param {Record<string, string>} period
 * @returns {AsyncGenerator<string>}
 */
async function* csvFile(head, period) {
  const id = head.account_id;
  yield csv.headings([
    "sequence",
    "time",
    "effective_at",
    "type",
    "counterparties",
    "metadata",
    "debit",
    "credit",
    "balance",
    "asset",
  ]);
  /** @type {AsyncGenerator<Block>} */
  const blocks = allRows(["accounts", id, "blocks"], "blocks", period);
  for await (const { transaction: made, balance } of blocks) {
    if (!made) continue;
    const { debit, credit } = sidesOf(made.legs, id);
    yield csv.row([
      made.sequence,
      made.time,
      made.effective_at ?? made.time,
      made.type.toLowerCase(),
      csv.text(counterparties(made, id).filter(Boolean).join(", ")),
      csv.pairs(made.metadata),
      debit,
      credit,
      balance,
      csv.text(head.asset),
    ]);
  }
}
