// The trial balance of a period, one level of the accounts' ids at a time.

/** @import {TrialBalancePage, TrialBalanceRow} from "./messages.js" */
/** @import {Child} from "./dom.js" */
import { sum } from "./amounts.js";
import * as csv from "./csv.js";
import { element, note, refill, section, sentence, table } from "./dom.js";
import { download } from "./download.js";
import { filterForm, periodFields, periodOf } from "./form.js";
import { allRows, pageLinks } from "./lists.js";
import { amount, userText } from "./parts.js";
import { linkTo } from "./place.js";
import { read } from "./server.js";

const FIGURES = /** @type {const} */ (["opening", "debits", "credits", "closing"]);

/**
 * A long journal takes the server a while, so the rows come after the page.
 * @param {URLSearchParams} query
 * @param {AbortSignal} left
 * @returns {Promise<Child[]>}
 */
export async function trialBalance(query, left) {
  const group = query.get("group") ?? "";
  const parts = group === "" ? [] : group.split(":");
  const request = { ...periodOf(query), prefix: group, depth: `${parts.length + 1}` };
  // This one fails at once for want of a token.
  await read(["ledger"]);
  const rows = element("div", {}, note("Adding up the journal…"));
  firstRows(request, query, rows, left).then(
    (page) => refill(rows, ...shown(page, query)),
    (error) => refill(rows, element("p", { role: "alert", class: "fail" }, sentence(error))),
  );
  const trail = parts.flatMap((part, i) => [
    " › ",
    element("a", { href: groupLink(query, parts.slice(0, i + 1).join(":")) }, userText(part)),
  ]);
  return [
    element("h1", {}, "Trial balance"),
    section(
      "By group",
      filterForm(
        ["trial-balance"],
        [...periodFields(query), element("input", { type: "hidden", name: "group", value: group })],
      ),
      group !== "" &&
        element("p", {}, element("a", { href: groupLink(query, "") }, "All groups"), ...trail),
      rows,
      download("Download CSV", "trial-balance.csv", () => csvFile(request)),
    ),
  ];
}

/**
 * @param {Record<string, string>} request
 * @param {URLSearchParams} query
 * @param {HTMLElement} progress
 * @param {AbortSignal} left
 * @returns {Promise<TrialBalancePage>}
 */
async function firstRows(request, query, progress, left) {
  for (let page_token = query.get("page") ?? ""; ;) {
    /** @type {TrialBalancePage} */
    const page = await read(["trial-balance"], { ...request, page_size: "100", page_token });
    const rows = page.rows.filter((row) => isWithin(request.prefix ?? "", row));
    page_token = page.next_page_token;
    if (rows.length > 0 || page_token === "" || left.aborted) return { ...page, rows };
    refill(progress, note(`Adding up the journal: ${page.percent_done}%`));
  }
}

/**
 * The prefix `shop` finds the account of that very id, but also `shopping`.
 * @type {(group: string, row: TrialBalanceRow) => boolean}
 */
const isWithin = (group, row) => group === "" || `${row.group}:`.startsWith(`${group}:`);

/** @type {(query: URLSearchParams) => Record<string, string>} */
const days = (query) => ({ from: query.get("from") ?? "", to: query.get("to") ?? "" });

/** @type {(query: URLSearchParams, group: string) => string} */
const groupLink = (query, group) => linkTo(["trial-balance"], { ...days(query), group });

/**
 * @param {TrialBalancePage} page
 * @param {URLSearchParams} query
 * @returns {Child[]}
 */
function shown({ rows, sequence, next_page_token }, query) {
  if (rows.length === 0) return [note("Nothing is booked in or before that period.")];
  const isWhole = next_page_token === "" && !query.has("page");
  const totals = [...new Set(rows.map((row) => row.asset))]
    .sort()
    .map((asset) => [
      isWhole ? "Total" : "This page",
      asset,
      ...FIGURES.map((figure) =>
        amount(sum(rows.filter((row) => row.asset === asset).map((row) => row[figure]))),
      ),
    ]);
  return [
    table(
      ["Group", "Asset", " Opening", " Debits", " Credits", " Closing"],
      rows.map((row) => [
        name(row, query),
        row.asset,
        ...FIGURES.map((figure) => amount(row[figure])),
      ]),
      totals,
    ),
    pageLinks(["trial-balance"], query, "page", next_page_token, ["First page", "Next page"]),
    note(`By the dates of booking, in UTC, as of transaction ${sequence}.`),
  ];
}

/**
 * @param {TrialBalanceRow} row
 * @param {URLSearchParams} query
 * @returns {Child} a link to the group's parts; for a single account, to its transactions
 */
function name(row, query) {
  if (row.external) return element("i", {}, "outside");
  if (row.group === "")
    return element(
      "a",
      { href: linkTo(["accounts"], { prefix: ":" }) },
      "ids that start with a colon",
    );
  const href =
    row.group === query.get("group")
      ? linkTo(["journal"], { ...days(query), account_id: row.group, effective: "true" })
      : groupLink(query, row.group);
  return element("a", { href }, userText(row.group));
}

/**
 * @param {Record<string, string>} request
 * @returns {AsyncGenerator<string>}
 */
async function* csvFile(request) {
  yield csv.headings(["group", "external", "asset", ...FIGURES]);
  /** @type {AsyncGenerator<TrialBalanceRow>} */
  const rows = allRows(["trial-balance"], "rows", request);
  for await (const row of rows) {
    if (isWithin(request.prefix ?? "", row))
      yield csv.row([
        csv.text(row.group),
        `${row.external}`,
        csv.text(row.asset),
        ...FIGURES.map((figure) => row[figure]),
      ]);
  }
}
