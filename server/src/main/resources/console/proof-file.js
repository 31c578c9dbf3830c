// Makes a statement's proof for `verify`, as docs/formats.md defines it.

/** @import {BalanceProof, Block, BlockPage, Checkpoint, Ledger} from "./messages.js" */
import { allRows } from "./lists.js";
import { latestSeal } from "./sealed.js";
import { read } from "./server.js";

/**
 * The statement is complete if something shows that its period has ended.
 * @param {string} id
 * @param {{start_time: string, end_time: string}} period
 * @returns {AsyncGenerator<string, string>}
 */
export async function* proofFile(id, period) {
  /** @type {[Ledger, Checkpoint]} */
  const [{ header }, checkpoint] = await Promise.all([read(["ledger"]), read(["checkpoint"])]);
  const { start_time, end_time } = period;
  const ending = end_time ? await endingLine(id, end_time, checkpoint.size) : undefined;
  const before =
    ending && start_time
      ? await firstBlock(id, { end_time: start_time, newest_first: "true" }, checkpoint.size)
      : undefined;
  yield json({
    header,
    checkpoint,
    period: ending && { start_time: start_time || undefined, end_time },
  });
  if (before) yield json(await line("before", before, true, checkpoint.size));
  let count = 0;
  /** @type {AsyncGenerator<Block>} */
  const blocks = allRows(["accounts", id, "blocks"], "blocks", period);
  for await (const block of blocks) {
    if (BigInt(block.sequence) > BigInt(checkpoint.size)) break;
    yield json(await line("block", block, count++ === 0 && !before, checkpoint.size));
  }
  if (!ending && count === 0)
    throw new Error("the period has no transaction, and nothing yet shows that it has ended");
  if (ending) yield json(ending);
  yield json({ block_count: `${count}` });
  return ending
    ? "Check it with 'financechain verify FILE --key KEY --complete'."
    : "Check it with 'financechain verify FILE --key KEY'. To also show that no line is missing, choose a period that ends before a later transaction or a seal.";
}

/** @type {(value: object) => string} */
const json = (value) => `${JSON.stringify(value)}\n`;

/**
 * @param {string} id
 * @param {string} end
 * @param {string} size
 * @returns {Promise<object | undefined>}
 */
async function endingLine(id, end, size) {
  const after = await firstBlock(id, { start_time: end }, size);
  if (after) return line("after", after, false, size);
  const latest = await latestSeal();
  if (
    !latest ||
    BigInt(latest.sequence) > BigInt(size) ||
    Date.parse(latest.as_of_time) < Date.parse(end)
  )
    return undefined;
  /** @type {BalanceProof} */
  const { index, hashes, seal, seal_proof } = await read(["accounts", id, "balance-proof"], {
    seal: latest.sequence,
    size,
  });
  return { seal: { index, hashes, seal: { ...seal, seal_totals: undefined }, seal_proof } };
}

/**
 * @param {string} id
 * @param {Record<string, string>} query
 * @param {string} size
 * @returns {Promise<Block | undefined>} the first that is not genesis, if the checkpoint has it
 */
async function firstBlock(id, query, size) {
  /** @type {BlockPage} */
  const page = await read(["accounts", id, "blocks"], { ...query, page_size: "2" });
  return page.blocks.find((block) => block.transaction && BigInt(block.sequence) <= BigInt(size));
}

/**
 * Leaves out all that the proof does not cover, and with it the other accounts' balances.
 * @param {"before" | "block" | "after"} place
 * @param {Block} block
 * @param {boolean} isFirst
 * @param {string} size
 * @returns {Promise<object>}
 */
async function line(place, block, isFirst, size) {
  const made = block.transaction;
  if (!made) return { block };
  const blocks = made.blocks.map(
    ({ account_id, hash, height, balance, held, previous_sequence }) =>
      account_id === block.account_id
        ? {
            account_id,
            hash,
            height,
            balance,
            held,
            previous_sequence: isFirst ? "0" : previous_sequence,
          }
        : { account_id, hash },
  );
  return {
    [place]: {
      ...block,
      transaction: { ...made, blocks, reversed_by: undefined, refunded: undefined },
    },
    proof: await read(["proofs", "inclusion"], { sequence: block.sequence, size }),
  };
}
