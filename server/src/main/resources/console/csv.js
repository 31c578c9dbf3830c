// Rows for a spreadsheet, in which users' text stays text, as in the command line's reports.

/** @import {Pairs} from "./messages.js" */

/** Where a spreadsheet would begin a formula: in some languages it also splits at a semicolon. */
const FORMULA = /(^|;)(?=[\p{Z}"]*[=+\-@\uff1d\uff0b\uff0d\uff20])/gu;

/** What it would turn into a number or a date, unless that is the same plain integer. */
const CONVERTED = /^(?![1-9][0-9]{0,10}$|0$)[ $(.]*[0-9][0-9 .,:/%()eE+-]*$/;

const ACTING = /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu;

/**
 * @param {string[]} names
 * @returns {string} with the mark without which Excel reads UTF-8 as a code page
 */
export function headings(names) {
  return `\ufeff${row(names)}`;
}

/**
 * @param {string[]} cells
 * @returns {string}
 */
export function row(cells) {
  return `${cells.map((cell) => (/[",]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)).join()}\r\n`;
}

/**
 * @param {string} written by a user
 * @returns {string} its cell
 */
export function text(written) {
  const safe = written.replace(
    ACTING,
    (acts) => `\\u${acts.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  return CONVERTED.test(safe) ? `'${safe}` : safe.replace(FORMULA, "$1'");
}

/**
 * @param {Pairs} metadata
 * @returns {string} its cell
 */
export function pairs(metadata) {
  return text(
    Object.keys(metadata)
      .sort()
      .map((key) => `${key}=${metadata[key]}`)
      .join(", "),
  );
}
