// Forms whose fields are the query of the page's link.

/** @import {Child} from "./dom.js" */
import { element, onSubmit } from "./dom.js";
import { linkTo } from "./place.js";

const DAY_MILLIS = 86_400_000;

/**
 * @param {string} label
 * @param {string} name
 * @param {URLSearchParams} query
 * @param {Record<string, string>} [attributes]
 * @returns {HTMLElement}
 */
export function field(label, name, query, attributes = {}) {
  const value = query.get(name) ?? "";
  return element(
    "label",
    {},
    label,
    element("input", { name, value, autocapitalize: "off", spellcheck: "false", ...attributes }),
  );
}

/**
 * @param {string} label
 * @param {string} name
 * @param {URLSearchParams} query
 * @param {[string, string][]} options values with their labels
 * @returns {HTMLElement}
 */
export function choice(label, name, query, options) {
  const select = element(
    "select",
    { name },
    ...options.map(([value, text]) =>
      element("option", value === query.get(name) ? { value, selected: "" } : { value }, text),
    ),
  );
  return element("label", {}, label, select);
}

/**
 * @param {URLSearchParams} query
 * @returns {HTMLElement[]}
 */
export function periodFields(query) {
  return [
    field("From", "from", query, { type: "date" }),
    field("To", "to", query, { type: "date" }),
  ];
}

/**
 * @param {URLSearchParams} query with days in UTC, which are both included
 * @returns {{start_time: string, end_time: string}} empty where there is no bound
 */
export function periodOf(query) {
  /** @type {(name: string, later: number) => string} */
  const midnight = (name, later) => {
    const day = query.get(name) ?? "";
    if (day === "") return "";
    const time = new Date(`${day}T00:00:00Z`);
    // A date would take 31 February for a day in March.
    if (time.toJSON()?.slice(0, 10) !== day)
      throw new Error(`"${day}" is not a day such as 2026-01-31`);
    return new Date(time.getTime() + later).toISOString();
  };
  return { start_time: midnight("from", 0), end_time: midnight("to", DAY_MILLIS) };
}

/**
 * @param {string[]} path of the page that it leads to
 * @param {Child[]} fields
 * @returns {HTMLFormElement}
 */
export function filterForm(path, fields) {
  const form = element("form", { class: "filters" }, ...fields, element("button", {}, "Show"));
  return onSubmit(form, () => {
    const given = [...new FormData(form)].map(([name, value]) => [name, `${value}`]);
    location.assign(linkTo(path, Object.fromEntries(given)));
  });
}
