// An account's balance as of the latest seal, checked in the browser.

/** @import {Account, BalanceProof, Ledger} from "./messages.js" */
/** @import {Child} from "./dom.js" */
import { grouped } from "./amounts.js";
import { element, note, section } from "./dom.js";
import { amount, time, transactionLink } from "./parts.js";
import { read } from "./server.js";
import { verification } from "./verification.js";
import { verifyBalance } from "./verify.js";

const TITLE = "Balance under the latest seal";

/** @returns {Promise<{sequence: string, as_of_time: string, accounts: string} | undefined>} */
export async function latestSeal() {
  /** @type {{seals: {sequence: string, as_of_time: string, accounts: string}[]}} */
  const { seals } = await read(["seals"], { newest_first: "true", page_size: "1" });
  return seals[0];
}

/**
 * @param {Account} head
 * @returns {Promise<Child>}
 */
export async function sealedBalance(head) {
  const seal = await latestSeal();
  if (!seal)
    return section(
      TITLE,
      note("The ledger has no seal yet. An admin makes one with 'financechain ledger seal'."),
    );
  return verification(
    TITLE,
    (key) => check(head.account_id, seal.sequence, key),
    element(
      "p",
      {},
      "Transaction ",
      transactionLink(seal.sequence),
      ` sealed the balances of ${grouped(seal.accounts)} accounts as of `,
      time(seal.as_of_time),
      ".",
    ),
  );
}

/**
 * @param {string} id
 * @param {string} seal
 * @param {string} pasted
 * @returns {Promise<import("./verification.js").Verdict>}
 */
async function check(id, seal, pasted) {
  /** @type {[Ledger, BalanceProof]} */
  const [ledger, proof] = await Promise.all([
    read(["ledger"]),
    read(["accounts", id, "balance-proof"], { seal }),
  ]);
  if (proof.seal.sequence !== seal)
    throw new Error(`the server sent the seal ${proof.seal.sequence} in the place of ${seal}`);
  return {
    steps: await verifyBalance(
      id,
      proof,
      ledger.ledger_id,
      pasted || proof.checkpoint.verifier_key,
    ),
    meaning: element(
      "p",
      {},
      "The seal counts this account with ",
      amount(proof.block.balance, proof.block.asset),
      " as of ",
      time(proof.seal.seal?.as_of_time ?? ""),
      ".",
    ),
  };
}
