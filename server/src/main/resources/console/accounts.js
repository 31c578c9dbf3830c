// The list of accounts.

/** @import {Account} from "./messages.js" */
/** @import {Child} from "./dom.js" */
import { element, note, section, table } from "./dom.js";
import { choice, field, filterForm } from "./form.js";
import { metadataFilters } from "./journal.js";
import { pageLinks, someRows } from "./lists.js";
import { accountLink, amount, tags, words } from "./parts.js";

/**
 * @param {URLSearchParams} query
 * @returns {Promise<Child[]>}
 */
export async function accounts(query) {
  const filters = {
    prefix: query.get("prefix") ?? "",
    asset: query.get("asset") ?? "",
    status: query.get("status") ?? "",
    ...metadataFilters(query.getAll("pair1")),
    page_token: query.get("page") ?? "",
  };
  /** @type {{rows: Account[], next: string}} */
  const { rows, next } = await someRows(["accounts"], "accounts", filters, 50);
  const cells = rows.map((account) => [
    accountLink(account.account_id),
    words(account.status),
    tags(account.account_metadata),
    amount(account.held),
    amount(account.balance, account.asset),
  ]);
  return [
    element("h1", {}, "Accounts"),
    section(
      "By id",
      filterForm(
        ["accounts"],
        [
          field("Id starts with", "prefix", query),
          field("Metadata", "pair1", query, { placeholder: "tier=gold" }),
          field("Asset", "asset", query),
          choice("Status", "status", query, [
            ["", "Any"],
            ["ACTIVE", "Active"],
            ["FROZEN", "Frozen"],
            ["CLOSED", "Closed"],
          ]),
        ],
      ),
      rows.length === 0
        ? note(next ? "None so far." : "There is none. Ids are case-sensitive.")
        : table(["Account", "Status", "Metadata", " Held", " Balance"], cells),
      pageLinks(["accounts"], query, "page", next, ["First page", "Next page"]),
    ),
  ];
}
