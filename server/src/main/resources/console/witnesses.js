// Who has cosigned the latest witnessed checkpoint.

/** @import {Checkpoint, Ledger} from "./messages.js" */
/** @import {Child} from "./dom.js" */
import { grouped } from "./amounts.js";
import { element, factList, note, onSubmit, refill, section, sentence, table } from "./dom.js";
import { time, userText } from "./parts.js";
import { read, Refused } from "./server.js";
import { stepList } from "./verification.js";
import { cosignatures, parseNote, verifyWitness } from "./verify.js";

/** @returns {Promise<Checkpoint | null>} null if there is none */
async function witnessedCheckpoint() {
  try {
    return await read(["checkpoint"], { witnessed: "true" });
  } catch (error) {
    // A server without a policy calls the question invalid.
    if (
      error instanceof Refused &&
      ["NOT_WITNESSED", "INVALID_REQUEST"].includes(error.reason ?? "")
    )
      return null;
    throw error;
  }
}

/** @returns {Promise<Child[]>} */
export async function witnesses() {
  /** @type {[Ledger, Checkpoint | null]} */
  const [ledger, checkpoint] = await Promise.all([read(["ledger"]), witnessedCheckpoint()]);
  const title = element("h1", {}, "Witnesses");
  if (!checkpoint)
    return [
      title,
      note(
        "No checkpoint has its quorum of witnesses. The server asks for those with --witness-policy.",
      ),
    ];
  // What is shown comes from the text that the witnesses signed.
  const signed = parseNote(checkpoint.note);
  const rows = cosignatures(checkpoint.note).map(({ name, seconds }) => [
    userText(name),
    time(new Date(Number(seconds) * 1000).toJSON() ?? ""),
  ]);
  return [
    title,
    section(
      "The latest witnessed checkpoint",
      factList([
        ["Transactions", `${grouped(String(signed.size))} of ${grouped(ledger.sequence)}`],
        ["Root hash", element("code", {}, btoa(String.fromCharCode(...signed.root)))],
      ]),
      table(["Witness", "Cosigned at"], rows),
    ),
    keyForm(checkpoint, ledger),
  ];
}

/**
 * @param {Checkpoint} checkpoint
 * @param {Ledger} ledger
 * @returns {HTMLElement}
 */
function keyForm(checkpoint, ledger) {
  const keys = element("textarea", { id: "keys", rows: "3", spellcheck: "false" });
  const outcome = element("div", { role: "status" });
  keys.addEventListener("input", () => refill(outcome));
  const form = element(
    "form",
    { class: "row" },
    element("label", { for: "keys" }, "Witnesses' keys"),
    keys,
    element("button", {}, "Verify"),
  );
  onSubmit(form, async () => {
    const pasted = keys.value;
    const result = await check(checkpoint, ledger, pasted).catch((error) =>
      element("p", { class: "fail" }, `Not checked. ${sentence(error)}`),
    );
    if (pasted === keys.value) refill(outcome, result);
  });
  return section(
    "Verify in this browser",
    note(
      "The names above are the server's word. Paste your own copy of the policy, or the keys that the witnesses gave you.",
    ),
    form,
    outcome,
  );
}

/**
 * @param {Checkpoint} checkpoint
 * @param {Ledger} ledger
 * @param {string} pasted
 * @returns {Promise<HTMLElement>}
 */
async function check(checkpoint, ledger, pasted) {
  const keys = pasted.replace(/^\s*(#|log\s).*$/gm, "").match(/\S+\+[0-9a-f]{8}\+\S+/g);
  if (!keys) throw new Error("a witness's key looks like witness.example+1a2b3c4d+BCd…");
  return stepList(
    await Promise.all(keys.map((key) => verifyWitness(checkpoint.note, ledger.ledger_id, key))),
  );
}
