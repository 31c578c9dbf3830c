// The form that checks a proof in the browser, against a verifier key.

/** @import {Child} from "./dom.js" */
/** @import {Step} from "./verify.js" */
import { element, note, onSubmit, refill, section, sentence } from "./dom.js";

const KEPT_KEY = "financechain-verifier-key";

/** @typedef {{steps: Step[], meaning: Child}} Verdict the meaning is shown only if all steps pass */

/**
 * @param {string} title
 * @param {(key: string) => Promise<Verdict>} check takes the pasted key, or none
 * @param {...Child} preface
 * @returns {HTMLElement}
 */
export function verification(title, check, ...preface) {
  const key = element("input", {
    id: "key",
    placeholder: "financechain+1a2b3c4d+AbC…",
    autocomplete: "off",
    spellcheck: "false",
  });
  key.value = localStorage.getItem(KEPT_KEY) ?? "";
  const outcome = element("div", { role: "status" });
  let runs = 0;
  // A result must never stand beside a key that it was not made with.
  key.addEventListener("input", () => {
    runs++;
    refill(outcome);
  });
  const form = element(
    "form",
    { class: "row" },
    element("label", { for: "key" }, "Verifier key"),
    key,
    element("button", {}, "Verify"),
  );
  onSubmit(form, async () => {
    const run = ++runs;
    localStorage.setItem(KEPT_KEY, key.value.trim());
    refill(outcome, note("Checking…"));
    const result = await check(key.value.trim())
      .then((verdict) => shown(verdict, key.value.trim()))
      .catch((error) => [element("p", { class: "fail" }, `Not checked. ${sentence(error)}`)]);
    if (run === runs) refill(outcome, ...result);
  });
  return section(
    title,
    ...preface,
    note(
      "Paste a key that you got earlier or elsewhere. Without one, the server's own word for its key is taken.",
    ),
    form,
    outcome,
  );
}

/**
 * @param {Verdict} verdict
 * @param {string} pasted
 * @returns {Child[]}
 */
function shown({ steps, meaning }, pasted) {
  const passed = steps.every((step) => step.passed);
  return [
    element(
      "p",
      { class: passed ? "pass" : "fail" },
      passed
        ? `Verified, against ${pasted ? "your key" : "the key that the server names"}.`
        : "Verification failed.",
    ),
    stepList(steps),
    passed && meaning,
    passed &&
      note("This page comes from the server too: if you distrust that, use 'financechain verify'."),
  ];
}

/**
 * @param {Step[]} steps
 * @returns {HTMLElement}
 */
export function stepList(steps) {
  return element(
    "ul",
    { class: "steps" },
    ...steps.map((step) =>
      element(
        "li",
        {},
        element("b", { class: step.passed ? "good" : "bad" }, step.passed ? "Pass " : "Fail "),
        step.text,
      ),
    ),
  );
}
