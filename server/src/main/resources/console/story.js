// What came before and after a transaction: its hold, captures, refunds and reversal.

/** @import {Transaction} from "./messages.js" */
/** @import {Child} from "./dom.js" */
import { element, section } from "./dom.js";
import { someRows } from "./lists.js";
import { transactionTable } from "./parts.js";
import { linkTo } from "./place.js";
import { ifAllowed, read } from "./server.js";

const MOST_ROWS = 50;

/** A reversal can be reversed, again and again. */
const MOST_STEPS_BACK = 10;

/**
 * @param {Transaction} made
 * @returns {Promise<Child>} nothing if it stands alone
 */
export async function story(made) {
  const line = await withCauses(made);
  /** @type {{rows: Transaction[], next: string}[]} */
  const found = await Promise.all(
    line.map(({ sequence }) =>
      someRows(["journal"], "transactions", { related_to: sequence }, MOST_ROWS),
    ),
  );
  const bySequence = new Map(
    [...line, ...found.flatMap(({ rows }) => rows)].map((one) => [one.sequence, one]),
  );
  const all = [...bySequence.values()].sort((one, other) =>
    Number(BigInt(one.sequence) - BigInt(other.sequence)),
  );
  const isCut = found.some(({ next }) => next);
  const href = linkTo(["journal"], { related_to: all[0]?.sequence ?? "", order: "oldest" });
  return (
    (all.length > 1 || isCut) &&
    section(
      "Its story",
      transactionTable(all, made.sequence),
      isCut &&
        element("p", {}, "There may be more. ", element("a", { href }, "Search the journal"), "."),
    )
  );
}

/**
 * @param {Transaction} made
 * @returns {Promise<Transaction[]>} itself, what it acts on, what that acts on, and so on
 */
async function withCauses(made) {
  const line = [made];
  for (let last = made; line.length <= MOST_STEPS_BACK;) {
    const cause = last.refund?.sequence ?? last.hold?.hold_id ?? last.reverses;
    /** @type {Transaction | null} */
    const earlier =
      cause === "0" || cause === last.sequence
        ? null
        : await ifAllowed(read(["transactions", cause]));
    if (!earlier) break;
    line.push(earlier);
    last = earlier;
  }
  return line;
}
