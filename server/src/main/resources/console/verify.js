// Checks that a transaction is in a signed checkpoint, as docs/formats.md defines those.

/** @import {InclusionProof, Transaction} from "./messages.js" */
/** @import {Bytes} from "./bytes.js" */
import { fromBase64, hex, joined, sha256, utf8 } from "./bytes.js";
import { digest } from "./digest.js";

const HASH_BYTES = 32;
const KEY_ID_BYTES = 4;

/** @typedef {{passed: boolean, text: string}} Step */
/** @typedef {{name: string, id: string, key: CryptoKey}} VerifierKey */
/** @typedef {{text: string, ledgerId: string, size: bigint, root: Bytes, signatures: string[]}} Note */

/**
 * Only the note is signed, so the size and the root come from there. It throws if it cannot check.
 * @param {Transaction} transaction
 * @param {InclusionProof} proof
 * @param {string} note
 * @param {string} ledgerId
 * @param {string} verifierKey
 * @returns {Promise<Step[]>}
 */
export async function verify(transaction, proof, note, ledgerId, verifierKey) {
  if (!isSecureContext)
    throw new Error("browsers offer their cryptography only over HTTPS or on localhost");
  const signer = await parseKey(verifierKey);
  return Promise.all([
    step("The transaction's digest, computed here, is in the proof's leaf.", async () => {
      const blocks = transaction.blocks.map((block) => hash(block.hash));
      return hex(joined([await digest(transaction), ...blocks])) === hex(fromBase64(proof.leaf));
    }),
    step("The proof leads from that leaf, at its sequence, to the checkpoint's root.", async () => {
      const { size, root } = parseNote(note);
      const leaf = await sha256([0], fromBase64(proof.leaf));
      const index = BigInt(transaction.sequence) - 1n;
      return (
        index >= 0n &&
        index < size &&
        hex(await rootOf(leaf, index, size, proof.hashes.map(hash))) === hex(root)
      );
    }),
    step("The checkpoint is of this ledger, and is signed by the key.", async () => {
      const checkpoint = parseNote(note);
      return checkpoint.ledgerId === ledgerId && isSignedBy(checkpoint, signer);
    }),
  ]);
}

/**
 * @param {string} text
 * @param {() => Promise<boolean>} check what is malformed fails it too
 * @returns {Promise<Step>}
 */
async function step(text, check) {
  return { text, passed: await check().catch(() => false) };
}

/**
 * Returns the root that an audit path of RFC 6962 gives. The path's last hash is the root's other child.
 * @param {Bytes} leaf
 * @param {bigint} index
 * @param {bigint} size
 * @param {Bytes[]} path
 * @returns {Promise<Bytes>}
 */
async function rootOf(leaf, index, size, path) {
  const sibling = path.at(-1);
  if ((size === 1n) !== (sibling === undefined)) throw new Error("the path has the wrong length");
  if (sibling === undefined) return leaf;
  let left = 1n;
  while (left * 2n < size) left *= 2n;
  const below = path.slice(0, -1);
  return index < left
    ? sha256([1], await rootOf(leaf, index, left, below), sibling)
    : sha256([1], sibling, await rootOf(leaf, index - left, size - left, below));
}

/**
 * @param {Note} note
 * @param {VerifierKey} signer
 * @returns {Promise<boolean>}
 */
async function isSignedBy(note, signer) {
  for (const line of note.signatures) {
    const [mark, name, encoded = ""] = line.split(" ");
    const signature = fromBase64(encoded);
    if (
      mark === "—" &&
      name === signer.name &&
      hex(signature.slice(0, KEY_ID_BYTES)) === signer.id
    ) {
      return crypto.subtle.verify(
        "Ed25519",
        signer.key,
        signature.slice(KEY_ID_BYTES),
        utf8(note.text),
      );
    }
  }
  return false;
}

/**
 * @param {string} note
 * @returns {Note}
 */
function parseNote(note) {
  const parts = /^(financechain\/(\S+)\n(\d+)\n(\S+)\n(?:.+\n)*)\n((?:.+\n)+)$/.exec(note);
  if (!parts) throw new Error("the checkpoint is not a signed note");
  const [, text = "", ledgerId = "", size = "", root = "", signatures = ""] = parts;
  return {
    text,
    ledgerId,
    size: BigInt(size),
    root: hash(root),
    signatures: signatures.trimEnd().split("\n"),
  };
}

/**
 * @param {string} text
 * @returns {Promise<VerifierKey>}
 */
async function parseKey(text) {
  const [, name, id, encoded] = /^([^+\s]+)\+([0-9a-f]{8})\+([A-Za-z0-9+/]{44})$/.exec(text) ?? [];
  if (!name || !id || !encoded)
    throw new Error("a verifier key looks like financechain+1a2b3c4d+AbC…, on one line");
  const typed = fromBase64(encoded);
  if (
    typed[0] !== 1 ||
    hex((await sha256(utf8(`${name}\n`), typed)).slice(0, KEY_ID_BYTES)) !== id
  ) {
    throw new Error("the verifier key is mistyped: its id does not match it");
  }
  const key = await crypto.subtle
    .importKey("raw", typed.slice(1), "Ed25519", false, ["verify"])
    .catch(() => {
      throw new Error("this browser has no Ed25519");
    });
  return { name, id, key };
}

/**
 * @param {string} base64
 * @returns {Bytes}
 */
function hash(base64) {
  const bytes = fromBase64(base64);
  if (bytes.length !== HASH_BYTES) throw new Error("a hash has the wrong length");
  return bytes;
}
