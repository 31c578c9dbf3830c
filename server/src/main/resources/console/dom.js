// Builds elements. Text goes in only as text nodes, so nothing that a user wrote can become markup.

/** @typedef {Node | string | false | null | undefined} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} attributes
 * @param {...Child} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, attributes, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...present(children));
  return made;
}

/**
 * Gives an element new content, unless it is the same. A link that had the focus keeps it.
 * @param {Element} parent
 * @param {...Child} children
 */
export function refill(parent, ...children) {
  const next = /** @type {Element} */ (parent.cloneNode());
  next.append(...present(children));
  if (next.isEqualNode(parent)) return;
  const focused = parent.contains(document.activeElement)
    ? document.activeElement?.getAttribute("href")
    : null;
  parent.replaceChildren(...next.childNodes);
  if (focused)
    [...parent.querySelectorAll("a")]
      .find((link) => link.getAttribute("href") === focused)
      ?.focus();
}

/**
 * @param {string} title
 * @param {...Child} children
 * @returns {HTMLElement}
 */
export function section(title, ...children) {
  return element("section", { "aria-label": title }, element("h2", {}, title), ...children);
}

/**
 * On a narrow screen each row becomes a list of its headings and cells.
 * @param {string[]} headings one that starts with a space is of numbers, which align right
 * @param {Child[][]} rows
 * @param {Child[][]} [totals]
 * @returns {HTMLElement}
 */
export function table(headings, rows, totals = []) {
  /** @type {(column: number) => Record<string, string>} */
  const look = (column) => ({
    class: headings[column]?.startsWith(" ") ? "number" : "",
    "data-heading": headings[column]?.trim() ?? "",
  });
  /** @type {(row: Child[]) => HTMLElement} */
  const line = (row) =>
    element("tr", {}, ...row.map((cell, i) => element("td", look(i), cell || null)));
  return element(
    "table",
    {},
    element(
      "thead",
      {},
      element("tr", {}, ...headings.map((text, i) => element("th", look(i), text.trim()))),
    ),
    element("tbody", {}, ...rows.map(line)),
    totals.length > 0 && element("tfoot", {}, ...totals.map(line)),
  );
}

/**
 * @param {[Child, Child][]} facts those without a value are left out
 * @returns {HTMLElement}
 */
export function factList(facts) {
  return element(
    "dl",
    {},
    ...facts
      .filter(([, value]) => value)
      .flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]),
  );
}

/**
 * @param {string} text
 * @returns {HTMLElement}
 */
export function note(text) {
  return element("p", { class: "note" }, text);
}

/**
 * @param {HTMLFormElement} form
 * @param {() => void} action what it does in the place of being sent
 * @returns {HTMLFormElement}
 */
export function onSubmit(form, action) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    action();
  });
  return form;
}

/**
 * @param {unknown} error
 * @returns {string} its message as a sentence
 */
export function sentence(error) {
  const message = error instanceof Error ? error.message : String(error);
  return `${message.charAt(0).toUpperCase()}${message.slice(1)}.`;
}

/**
 * @param {Child[]} children
 * @returns {(Node | string)[]}
 */
function present(children) {
  return children.filter((child) => typeof child === "string" || child instanceof Node);
}
