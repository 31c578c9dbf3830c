// The journal, with the filters of ListTransactions.

/** @import {Transaction} from "./messages.js" */
/** @import {Child} from "./dom.js" */
import * as csv from "./csv.js";
import { element, note, section, sentence } from "./dom.js";
import { download } from "./download.js";
import { choice, field, filterForm, periodFields, periodOf } from "./form.js";
import { allRows, pageLinks, someRows } from "./lists.js";
import { transactionTable, words } from "./parts.js";
import { Refused } from "./server.js";

const TYPES =
  `DEPOSIT WITHDRAW TRANSFER FALLBACK_TRANSFER POST PLACE_HOLD ADJUST_HOLD PARTIAL_CAPTURE
  CAPTURE_HOLD RELEASE_HOLD EXPIRE_HOLD REFUND REVERSE REVERSE_REST OPEN_ACCOUNT UPDATE_ACCOUNT
  RECOVER_OWNER_KEY DEFINE_ASSET UPDATE_LEDGER SEAL`.split(/\s+/);

/** These have the same name in the link as in the API. */
const PLAIN_FILTERS = [
  "account_id",
  "account_prefix",
  "type",
  "effective",
  "min_amount",
  "max_amount",
  "related_to",
];

/**
 * @param {URLSearchParams} query
 * @returns {Promise<Child[]>}
 */
export async function journal(query) {
  return [
    element("h1", {}, "Journal"),
    section("Filters", form(query)),
    section("Transactions", ...(await found(query).catch(refusal))),
  ];
}

/**
 * A filter that is wrong must leave the form in which to mend it.
 * @param {unknown} error
 * @returns {Child[]}
 */
function refusal(error) {
  if (error instanceof Refused && error.status === 401) throw error;
  return [element("p", { role: "alert", class: "fail" }, sentence(error))];
}

/**
 * @param {URLSearchParams} query
 * @returns {HTMLElement}
 */
function form(query) {
  const pairs = pairsOf(query);
  const numbered = new URLSearchParams(pairs.map((pair, i) => [`pair${i + 1}`, pair]));
  return filterForm(
    ["journal"],
    [
      ...[...pairs, ""].map((pair, i) =>
        field(i === 0 ? "Metadata" : `Metadata ${i + 1}`, `pair${i + 1}`, numbered, {
          placeholder: "order=42",
        }),
      ),
      field("Account", "account_id", query),
      field("Account prefix", "account_prefix", query),
      choice("Type", "type", query, [
        ["", "Any"],
        ...TYPES.map((type) => /** @type {[string, string]} */ ([type, words(type)])),
      ]),
      field("Related to", "related_to", query, { placeholder: "Sequence", inputmode: "numeric" }),
      field("Least amount", "min_amount", query, { inputmode: "decimal" }),
      field("Most amount", "max_amount", query, { inputmode: "decimal" }),
      ...periodFields(query),
      choice("Dates are of", "effective", query, [
        ["", "Posting"],
        ["true", "Booking"],
      ]),
      choice("Order", "order", query, [
        ["", "Newest first"],
        ["oldest", "Oldest first"],
      ]),
    ],
  );
}

/** @type {(query: URLSearchParams) => string[]} */
const pairsOf = (query) =>
  [...query].filter(([name]) => /^pair\d+$/.test(name)).map(([, pair]) => pair);

/**
 * @param {string[]} pairs each KEY=VALUE
 * @returns {Record<string, string>} the filters of the API
 */
export function metadataFilters(pairs) {
  /** @type {Record<string, string>} */
  const filters = {};
  for (const pair of pairs) {
    const [, key, value] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
    if (value === undefined || `metadata.${key}` in filters)
      throw new Error(`metadata is typed as KEY=VALUE, with each key once, but this has "${pair}"`);
    filters[`metadata.${key}`] = value;
  }
  return filters;
}

/**
 * @param {URLSearchParams} query
 * @returns {Promise<Child[]>}
 */
async function found(query) {
  const filters = {
    ...Object.fromEntries(PLAIN_FILTERS.map((name) => [name, query.get(name) ?? ""])),
    ...periodOf(query),
    ...metadataFilters(pairsOf(query)),
    newest_first: `${query.get("order") !== "oldest"}`,
  };
  /** @type {{rows: Transaction[], next: string}} */
  const { rows, next } = await someRows(
    ["journal"],
    "transactions",
    { ...filters, page_token: query.get("page") ?? "" },
    50,
  );
  return [
    rows.length > 0
      ? transactionTable(rows)
      : note(
          next ? "None so far. The search goes on with the next page." : "No transaction matches.",
        ),
    pageLinks(["journal"], query, "page", next, ["First page", "Next page"]),
    download("Download CSV", "transactions.csv", () => csvFile(filters)),
  ];
}

/**
 * A row for each leg. Only money that moved is under `amount`, so that column can be added up.
 * @param {Record<string, string>} filters
 * @returns {AsyncGenerator<string>}
 */
async function* csvFile(filters) {
  yield csv.headings([
    "sequence",
    "time",
    "effective_at",
    "type",
    "origin",
    "destination",
    "amount",
    "hold_amount",
    "asset",
    "account_id",
    "idempotency_key",
    "actor",
    "metadata",
  ]);
  /** @type {AsyncGenerator<Transaction>} */
  const all = allRows(["journal"], "transactions", filters);
  for await (const made of all) {
    const moved = made.legs.length > 0;
    for (const leg of moved ? made.legs : [made.hold_after ?? made.hold]) {
      yield csv.row([
        made.sequence,
        made.time,
        made.effective_at ?? made.time,
        made.type.toLowerCase(),
        csv.text(leg?.origin ?? ""),
        csv.text(leg?.destination ?? ""),
        (moved && leg?.amount) || "",
        (!moved && leg?.amount) || "",
        csv.text(leg?.asset ?? made.account?.asset ?? made.asset?.code ?? ""),
        csv.text(made.account?.account_id ?? ""),
        csv.text(made.idempotency_key),
        csv.text(made.actor),
        csv.pairs(made.metadata),
      ]);
    }
  }
}
