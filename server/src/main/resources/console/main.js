// Shows the page that the URL names.

/** @import {Child} from "./dom.js" */
import { account } from "./account.js";
import { accounts } from "./accounts.js";
import { element, refill, sentence } from "./dom.js";
import { header, tokenForm } from "./header.js";
import { journal } from "./journal.js";
import { overview } from "./overview.js";
import { here, ledger, linkTo } from "./place.js";
import { searchResults } from "./search.js";
import { readServer, Refused, token } from "./server.js";
import { transaction } from "./transaction.js";
import { trialBalance } from "./trial-balance.js";
import { witnesses } from "./witnesses.js";

const bar = /** @type {HTMLElement} */ (document.querySelector("header"));
const main = /** @type {HTMLElement} */ (document.querySelector("main"));
let visit = new AbortController();
let isFirst = true;

async function show() {
  visit.abort();
  visit = new AbortController();
  const left = visit.signal;
  // A link in a pager leads to more of the section that it is in.
  const paged = document.activeElement
    ?.closest(".pager")
    ?.closest("section")
    ?.getAttribute("aria-label");
  main.setAttribute("aria-busy", "true");
  const [ledgers, content] = await Promise.all([ledgerNames(), page(left).catch(failure)]);
  if (left.aborted) return;
  if (ledger() === "" && ledgers[0] !== undefined && !ledgers.includes("default")) {
    const { path, query } = here();
    location.replace(linkTo(path, { ...Object.fromEntries(query), ledger: ledgers[0] }));
    return;
  }
  bar.replaceChildren();
  refill(bar, ...header(ledgers, show));
  main.replaceChildren();
  refill(main, ...content);
  main.removeAttribute("aria-busy");
  document.title = `${main.querySelector("h1")?.textContent} · FinanceChain`;
  if (!isFirst)
    focus([...main.querySelectorAll("h2")].find((title) => title.textContent === paged));
  isFirst = false;
}

/**
 * @param {AbortSignal} left
 * @returns {Promise<Child[]>}
 */
async function page(left) {
  const { path, query } = here();
  const [kind, id] = path;
  if (kind === undefined) return overview(left);
  if (kind === "accounts" && path.length <= 2)
    return id === undefined ? accounts(query) : account(id, query, left);
  if (kind === "transactions" && id !== undefined) return transaction(id);
  if (kind === "journal") return journal(query);
  if (kind === "trial-balance") return trialBalance(query, left);
  if (kind === "search") return searchResults(query);
  if (kind === "witnesses") return witnesses();
  throw new Error("the console has no such page");
}

/**
 * @param {unknown} error
 * @returns {Child[]}
 */
function failure(error) {
  if (
    error instanceof Refused &&
    (error.status === 401 || (error.status === 403 && token() !== ""))
  ) {
    return [
      element("h1", {}, error.status === 401 ? "Open the ledger" : "Not allowed"),
      tokenForm(token() && sentence(error), show),
    ];
  }
  return [
    element(
      "h1",
      {},
      error instanceof Refused && error.status === 404 ? "Not found" : "This cannot be shown",
    ),
    element("p", { role: "alert", class: "fail" }, sentence(error)),
    element("p", {}, element("a", { href: linkTo([]) }, "Back to the ledger")),
  ];
}

/** @returns {Promise<string[]>} none if they cannot be listed, of which the page itself tells */
async function ledgerNames() {
  /** @type {{ledgers: {name: string}[]}} */
  const list = await readServer("ledgers", { page_size: "1000" }).catch(() => ({ ledgers: [] }));
  return list.ledgers.map(({ name }) => name);
}

/**
 * Takes the keyboard and a screen reader to what is new, as loading a page would.
 * @param {HTMLElement | undefined} part a section's title, or none for the whole page
 */
function focus(part) {
  const title = part ?? main.querySelector("h1");
  title?.setAttribute("tabindex", "-1");
  title?.focus();
  if (part) part.scrollIntoView();
  else scrollTo(0, 0);
}

addEventListener("hashchange", show);
show();
