// Checks proofs, checkpoints and cosignatures, as docs/formats.md defines those.

/** @import {BalanceProof, InclusionProof, Transaction} from "./messages.js" */
/** @import {Bytes} from "./bytes.js" */
import { fromBase64, hex, joined, sha256, utf8 } from "./bytes.js";
import { blockHash, digest } from "./digest.js";

const HASH_BYTES = 32;
const KEY_ID_BYTES = 4;
const TIME_BYTES = 8;
const SERVER_KEY = 1;
const WITNESS_KEY = 4;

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
  const signer = await parseKey(verifierKey, SERVER_KEY);
  return Promise.all([
    step("The transaction's digest, computed here, is in the proof's leaf.", async () => {
      const blocks = transaction.blocks.map((block) => hash(block.hash));
      return hex(joined([await digest(transaction), ...blocks])) === hex(fromBase64(proof.leaf));
    }),
    step("The proof leads from that leaf, at its sequence, to the checkpoint's root.", async () => {
      const { size, root } = parseNote(note);
      const leaf = await sha256([0], fromBase64(proof.leaf));
      return leadsTo(root, leaf, BigInt(transaction.sequence) - 1n, size, proof.hashes);
    }),
    step("The checkpoint is of this ledger, and is signed by the key.", async () => {
      const checkpoint = parseNote(note);
      return checkpoint.ledgerId === ledgerId && isSignedBy(checkpoint, signer);
    }),
  ]);
}

/**
 * @param {string} id
 * @param {BalanceProof} proof
 * @param {string} ledgerId
 * @param {string} verifierKey
 * @returns {Promise<Step[]>}
 */
export async function verifyBalance(id, proof, ledgerId, verifierKey) {
  const { block, seal } = proof;
  const ofSeal = await verify(seal, proof.seal_proof, proof.checkpoint.note, ledgerId, verifierKey);
  const counted = await step(
    "The account's block, hashed here with its balance, is under the root that the sealing transaction has.",
    async () => {
      if (seal.type !== "SEAL" || !seal.seal || block.account_id !== id) return false;
      const leaf = await sha256([0], await blockHash(block));
      return leadsTo(
        hash(seal.seal.root_hash),
        leaf,
        BigInt(proof.index),
        BigInt(seal.seal.accounts),
        proof.hashes,
      );
    },
  );
  return [counted, ...ofSeal];
}

/**
 * @param {string} note
 * @returns {{name: string, id: string, seconds: bigint, signature: Bytes}[]} unchecked
 */
export function cosignatures(note) {
  return parseNote(note).signatures.flatMap((line) => {
    const [, name = "", encoded = ""] = line.split(" ");
    const bytes = fromBase64(encoded);
    // The server's own lines have no time.
    if (bytes.length !== KEY_ID_BYTES + TIME_BYTES + 64) return [];
    const seconds = new DataView(bytes.buffer).getBigUint64(KEY_ID_BYTES);
    return [
      {
        name,
        id: hex(bytes.slice(0, KEY_ID_BYTES)),
        seconds,
        signature: bytes.slice(KEY_ID_BYTES + TIME_BYTES),
      },
    ];
  });
}

/**
 * @param {string} note
 * @param {string} ledgerId
 * @param {string} witnessKey
 * @returns {Promise<Step>}
 */
export async function verifyWitness(note, ledgerId, witnessKey) {
  const witness = await parseKey(witnessKey, WITNESS_KEY);
  return step(`${witness.name} has cosigned this checkpoint.`, async () => {
    const line = cosignatures(note).find(
      ({ name, id }) => name === witness.name && id === witness.id,
    );
    const checkpoint = parseNote(note);
    return (
      line !== undefined &&
      checkpoint.ledgerId === ledgerId &&
      crypto.subtle.verify(
        "Ed25519",
        witness.key,
        line.signature,
        utf8(`cosignature/v1\ntime ${line.seconds}\n${checkpoint.text}`),
      )
    );
  });
}

/**
 * @param {Bytes} root
 * @param {Bytes} leaf
 * @param {bigint} index
 * @param {bigint} size
 * @param {string[]} path
 * @returns {Promise<boolean>}
 */
async function leadsTo(root, leaf, index, size, path) {
  return (
    index >= 0n &&
    index < size &&
    hex(await rootOf(leaf, index, size, path.map(hash))) === hex(root)
  );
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
export function parseNote(note) {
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
 * @param {number} kind its first byte
 * @returns {Promise<VerifierKey>}
 */
async function parseKey(text, kind) {
  if (!isSecureContext)
    throw new Error("browsers offer their cryptography only over HTTPS or on localhost");
  const [, name, id, encoded] = /^([^+\s]+)\+([0-9a-f]{8})\+([A-Za-z0-9+/]{44})$/.exec(text) ?? [];
  if (!name || !id || !encoded)
    throw new Error("a verifier key looks like financechain+1a2b3c4d+AbC…, on one line");
  const typed = fromBase64(encoded);
  if (
    typed[0] !== kind ||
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
