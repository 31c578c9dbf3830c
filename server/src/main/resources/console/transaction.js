// One transaction, and the form that verifies it.

/** @import {Checkpoint, HoldTerms, InclusionProof, Ledger, Transaction} from "./messages.js" */
/** @import {Child} from "./dom.js" */
import { grouped } from "./amounts.js";
import { element, factList, note, section, table } from "./dom.js";
import {
  accountLink,
  amount,
  pairs,
  settingsFacts,
  shortHash,
  time,
  transactionLink,
  userText,
  way,
  words,
} from "./parts.js";
import { read } from "./server.js";
import { story } from "./story.js";
import { verification } from "./verification.js";
import { verify } from "./verify.js";

/**
 * @param {string} sequence
 * @returns {Promise<Child[]>}
 */
export async function transaction(sequence) {
  /** @type {Transaction} */
  const made = await read(["transactions", sequence]);
  const { hold, account, asset, group, refund, ledger_settings: settings } = made;
  const metadata = pairs(made.metadata);
  return [
    element("h1", {}, `Transaction #${made.sequence}`),
    section(
      words(made.type),
      factList([
        ["Time", time(made.time)],
        ["Booked under", made.effective_at && time(made.effective_at)],
        ["Actor", made.actor && userText(made.actor)],
        ["Idempotency key", made.idempotency_key && userText(made.idempotency_key)],
        ["Key namespace", made.key_namespace && userText(made.key_namespace)],
        ["Reverses", made.reverses !== "0" && transactionLink(made.reverses)],
        ["Refunds", made.type === "REFUND" && refund && transactionLink(refund.sequence)],
        ["Atomic group", group && `Item ${group.index + 1} of ${group.size}`],
        ["Strict", settings && (settings.strict ? "Yes" : "No")],
        ["Closed before", settings?.closed_before && time(settings.closed_before)],
        [
          "Seals",
          made.seal &&
            `${made.seal.accounts} accounts, as of transaction ${made.seal.as_of_sequence}`,
        ],
        ["Reversed by", made.reversed_by && transactionLink(made.reversed_by)],
        [
          "Signatures",
          made.signatures.length > 0 &&
            element(
              "div",
              {},
              ...made.signatures.map((signed) =>
                element(
                  "div",
                  {},
                  `By the key ${signed.public_key}, naming `,
                  accountLink(signed.account_id),
                ),
              ),
              element(
                "div",
                {},
                "Any key can sign. That is consent only if it was the account's owner key then.",
              ),
            ),
        ],
        ["Asset", asset && `${asset.code}, with ${asset.scale} digits after the point`],
      ]),
    ),
    await story(made),
    made.legs.length > 0 &&
      section(
        "Legs",
        table(
          ["From", "To", " Amount", ...(made.refunded ? [" Refunded"] : [])],
          made.legs.map((leg, i) => [
            accountLink(leg.origin),
            accountLink(leg.destination),
            amount(leg.amount, leg.asset),
            ...(made.refunded ? [amount(made.refunded[i] ?? "0", leg.asset)] : []),
          ]),
        ),
      ),
    made.conditions &&
      section(
        "Conditions that held",
        table(
          ["Account", " Height before", " Least available", " Highest balance"],
          made.conditions.map((met) => [
            accountLink(met.account_id),
            met.height && grouped(met.height),
            met.min_available && amount(met.min_available),
            met.max_balance && amount(met.max_balance),
          ]),
        ),
      ),
    hold && holdSection("Hold", hold),
    made.hold_after && holdSection("Hold afterwards", made.hold_after),
    account &&
      section(
        "Settings afterwards",
        factList([["Account", accountLink(account.account_id)], ...settingsFacts(account)]),
      ),
    metadata && section("Metadata", metadata),
    made.blocks.length > 0 &&
      section(
        "Blocks that it added",
        table(
          ["Account", "Hash", " Height", " Balance afterwards"],
          // Of another's account a token is shown only the hash.
          made.blocks.map((block) => [
            accountLink(block.account_id),
            shortHash(block.hash),
            block.balance && grouped(block.height),
            block.balance && amount(block.balance),
          ]),
        ),
      ),
    verification("Verify in this browser", (key) => check(made, key)),
  ];
}

/**
 * @param {string} title
 * @param {HoldTerms} hold
 * @returns {HTMLElement}
 */
function holdSection(title, hold) {
  return section(
    title,
    factList([
      ["Placed by", transactionLink(hold.hold_id)],
      ["Accounts", way(hold)],
      ["Amount", amount(hold.amount, hold.asset)],
      ["Captured so far", hold.captured && amount(hold.captured, hold.asset)],
      ["Expires", hold.expires_at ? time(hold.expires_at) : "Never"],
    ]),
  );
}

/**
 * @param {Transaction} shown
 * @param {string} pasted
 * @returns {Promise<import("./verification.js").Verdict>}
 */
async function check(shown, pasted) {
  /** @type {[Ledger, Checkpoint]} */
  const [ledger, checkpoint] = await Promise.all([read(["ledger"]), read(["checkpoint"])]);
  /** @type {InclusionProof} */
  const proof = await read(["proofs", "inclusion"], {
    sequence: shown.sequence,
    size: checkpoint.size,
  });
  const steps = await verify(
    shown,
    proof,
    checkpoint.note,
    ledger.ledger_id,
    pasted || checkpoint.verifier_key,
  );
  return {
    steps,
    meaning: note(
      "Of its blocks this covers only the hashes. It does not cover the other transactions of its story.",
    ),
  };
}
