// Files that the browser puts together and saves. One that is not whole is never saved.

import { element, refill, sentence } from "./dom.js";

const MOST_LINES = 200_000;

/**
 * @param {string} label
 * @param {string} name of the file
 * @param {() => AsyncGenerator<string, string | void>} lines may return what to tell afterwards
 * @returns {HTMLElement}
 */
export function download(label, name, lines) {
  const button = element("button", { class: "plain" }, label);
  const status = element("span", { class: "note", "aria-live": "polite" });
  button.addEventListener("click", async () => {
    button.disabled = true;
    try {
      const { text, told } = await gather(lines(), status);
      const href = URL.createObjectURL(new Blob(text, { type: "application/octet-stream" }));
      element("a", { href, download: name.replace(/[^\w.-]+/g, "_") }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
      refill(status, told);
    } catch (error) {
      refill(status, element("span", { class: "bad" }, `Nothing was saved. ${sentence(error)}`));
    }
    button.disabled = false;
  });
  return element("div", { class: "download" }, button, status);
}

/**
 * @param {AsyncGenerator<string, string | void>} lines
 * @param {HTMLElement} status
 * @returns {Promise<{text: string[], told: string}>}
 */
async function gather(lines, status) {
  const text = [];
  for (let line = await lines.next(); ; line = await lines.next()) {
    if (line.done) return { text, told: line.value ?? "" };
    text.push(line.value);
    if (!status.isConnected) throw new Error("the page was left");
    if (text.length > MOST_LINES)
      throw new Error(
        "it is too long for a browser; choose a shorter period, or use the command line",
      );
    if (text.length % 500 === 0) refill(status, `${text.length} lines so far…`);
  }
}
