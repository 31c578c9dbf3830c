// The bar above every page, and the form that asks for a token.

/** @import {Child} from "./dom.js" */
import { element, note, onSubmit, section } from "./dom.js";
import { ledger, linkTo } from "./place.js";
import { find } from "./search.js";
import { setToken, token } from "./server.js";

/**
 * @param {string[]} ledgers the names of those that the token covers
 * @param {() => void} reload
 * @returns {Child[]}
 */
export function header(ledgers, reload) {
  const signOut = element("button", { class: "plain" }, "Forget token");
  signOut.addEventListener("click", () => {
    setToken("");
    reload();
  });
  return [
    element(
      "a",
      { href: linkTo([]), class: "brand" },
      element("img", { src: "/console/icon.svg", alt: "" }),
      "FinanceChain",
    ),
    element(
      "nav",
      { "aria-label": "Console" },
      ledgers.length > 1 && chooser(ledgers),
      element("a", { href: linkTo(["journal"]) }, "Journal"),
      element("a", { href: linkTo(["accounts"]) }, "Accounts"),
      element("a", { href: linkTo(["trial-balance"]) }, "Trial balance"),
      element("a", { href: "/console/api.html" }, "API"),
      token() !== "" && signOut,
    ),
    search(),
  ];
}

/**
 * @param {string} cause why the one before was not taken; empty if there was none
 * @param {() => void} reload
 * @returns {HTMLElement}
 */
export function tokenForm(cause, reload) {
  const input = element("input", {
    id: "token",
    type: "password",
    autocomplete: "off",
    required: "",
    pattern: "\\s*[!-~]+\\s*",
  });
  const form = element(
    "form",
    { class: "row" },
    element("label", { for: "token" }, "Token"),
    input,
    element("button", {}, "Open"),
  );
  return section(
    "This needs a token with the scope read",
    cause && element("p", { role: "alert", class: "fail" }, cause),
    onSubmit(form, () => {
      setToken(input.value.trim());
      reload();
    }),
    note(
      "It stays in this tab, and is never part of a link. 'financechain token create' makes one.",
    ),
  );
}

/**
 * @param {string[]} ledgers
 * @returns {HTMLElement}
 */
function chooser(ledgers) {
  const select = element(
    "select",
    { "aria-label": "Ledger" },
    ...ledgers.map((name) => element("option", {}, name)),
  );
  select.value = ledger() || "default";
  select.addEventListener("change", () => location.assign(linkTo([], { ledger: select.value })));
  return select;
}

/** @returns {HTMLElement} */
function search() {
  const input = element("input", {
    type: "search",
    "aria-label": "Find an account or a transaction",
    placeholder: "Account, key or order=42",
    autocapitalize: "off",
    spellcheck: "false",
  });
  return onSubmit(
    element("form", { role: "search", class: "row" }, input, element("button", {}, "Find")),
    async () => location.assign(await find(input.value.trim())),
  );
}
