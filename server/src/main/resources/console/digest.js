// A transaction's digest and a block's hash, as docs/formats.md defines them.

/** @import {Block, Condition, HoldTerms, Leg, Pairs, Seal, Transaction} from "./messages.js" */
/** @import {Bytes} from "./bytes.js" */
import { fromBase64, hex, joined, sha256, utf8 } from "./bytes.js";

const NOTHING = new Uint8Array();

/**
 * @param {Transaction} transaction
 * @returns {Promise<Bytes>}
 */
export function digest(transaction) {
  const { hold, account, asset, group, refund, ledger_settings: settings } = transaction;
  return sha256(
    utf8("FC1T"),
    number(1, transaction.sequence),
    number(2, timeMicros(transaction.time)),
    number(3, transaction.rules_version),
    name(4, transaction.type),
    text(5, transaction.actor),
    text(6, transaction.key_namespace),
    text(7, transaction.idempotency_key),
    pairs(8, transaction.metadata),
    ...transaction.legs.map((moved) => leg(9, moved)),
    number(10, transaction.reverses),
    holdTerms(11, hold),
    account
      ? record(
          12,
          text(1, account.account_id),
          text(2, account.asset),
          name(3, account.status),
          text(4, account.overdraft_limit),
          bytes(5, fromBase64(account.owner_key)),
          pairs(6, account.account_metadata),
        )
      : NOTHING,
    asset ? record(13, text(1, asset.code), number(2, asset.scale)) : NOTHING,
    texts(14, transaction.given_fields),
    ...transaction.signatures.map((signed) =>
      record(
        15,
        text(1, signed.account_id),
        bytes(2, fromBase64(signed.public_key)),
        bytes(3, fromBase64(signed.signature)),
      ),
    ),
    ...(transaction.conditions ?? []).map(condition),
    group
      ? record(21, number(1, group.index), number(2, group.size), bytes(3, fromBase64(group.hash)))
      : NOTHING,
    ...(transaction.asked_legs ?? []).map((asked) => leg(22, asked)),
    holdTerms(23, transaction.hold_after),
    refund
      ? record(24, number(1, refund.sequence), texts(2, refund.amounts), texts(3, refund.earlier))
      : NOTHING,
    settings ? record(25, flag(1, settings.strict), time(2, settings.closed_before)) : NOTHING,
    time(27, transaction.effective_at),
    transaction.seal ? seal(transaction.seal) : NOTHING,
  );
}

/**
 * @param {Block} block not genesis
 * @returns {Promise<Bytes>}
 */
export async function blockHash(block) {
  if (!block.transaction) throw new Error("the block has no transaction");
  return sha256(
    utf8("FC1B"),
    bytes(1, fromBase64(block.previous_hash)),
    text(2, block.account_id),
    text(3, block.asset),
    bytes(4, fromBase64(block.salt)),
    number(5, block.height),
    text(6, block.balance),
    text(7, block.held),
    bytes(8, await digest(block.transaction)),
  );
}

/** @type {(value: Seal) => Bytes} */
const seal = (value) =>
  record(
    28,
    number(1, value.as_of_sequence),
    time(2, value.as_of_time),
    number(3, value.accounts),
    bytes(4, fromBase64(value.root_hash)),
    bytes(5, fromBase64(value.totals_hash)),
  );

/** @type {(tag: number, value: Leg) => Bytes} */
const leg = (tag, value) =>
  record(
    tag,
    text(1, value.origin),
    text(2, value.destination),
    text(3, value.amount),
    text(4, value.asset),
    flag(20, value.up_to),
    texts(21, value.fallback_origins ?? []),
  );

/** @type {(tag: number, hold: HoldTerms | undefined) => Bytes} */
const holdTerms = (tag, hold) =>
  hold
    ? record(
        tag,
        number(1, hold.hold_id),
        text(2, hold.origin),
        text(3, hold.destination),
        text(4, hold.amount),
        text(5, hold.asset),
        number(6, hold.expires_in ? durationMicros(hold.expires_in) : 0),
        time(7, hold.expires_at),
        flag(20, hold.external),
        text(21, hold.captured ?? ""),
      )
    : NOTHING;

/** @type {(value: Condition) => Bytes} */
const condition = (value) =>
  record(
    20,
    text(1, value.account_id),
    value.height === undefined ? NOTHING : numberOrZero(2, value.height),
    text(3, value.min_available ?? ""),
    text(4, value.max_balance ?? ""),
  );

/** @type {(tag: number, ...fields: Bytes[]) => Bytes} */
const record = (tag, ...fields) => {
  const value = joined(fields);
  if (value.length > 0xffff) throw new Error("a field is too long");
  return joined([[tag, value.length >> 8, value.length & 0xff], value]);
};

/** @type {(tag: number, value: Bytes) => Bytes} */
const bytes = (tag, value) => (value.length === 0 ? NOTHING : record(tag, value));

/** @type {(tag: number, value: string) => Bytes} */
const text = (tag, value) => bytes(tag, utf8(value));

/** @type {(tag: number, value: string) => Bytes} */
const name = (tag, value) => (value.endsWith("_UNSPECIFIED") ? NOTHING : text(tag, value));

/** @type {(tag: number, value: string | number | bigint) => Bytes} */
const number = (tag, value) => (BigInt(value) === 0n ? NOTHING : numberOrZero(tag, value));

/** @type {(tag: number, value: string | number | bigint) => Bytes} */
const numberOrZero = (tag, value) => {
  const whole = BigInt(value);
  // It would wrap, and another number would have the same bytes.
  if (whole !== BigInt.asUintN(63, whole)) throw new Error("a number is out of range");
  const view = new DataView(new ArrayBuffer(8));
  view.setBigUint64(0, whole);
  return record(tag, new Uint8Array(view.buffer));
};

/** @type {(tag: number, value: boolean | undefined) => Bytes} */
const flag = (tag, value) => number(tag, value ? 1 : 0);

/** @type {(tag: number, stamp: string | undefined) => Bytes} */
const time = (tag, stamp) => number(tag, stamp ? timeMicros(stamp) : 0);

/** @type {(tag: number, values: string[]) => Bytes} */
const texts = (tag, values) => joined(values.map((value) => record(tag, text(1, value))));

/** @type {(tag: number, value: Pairs) => Bytes} */
const pairs = (tag, value) =>
  joined(
    Object.entries(value)
      .sort(([one], [other]) => (hex(utf8(one)) < hex(utf8(other)) ? -1 : 1))
      .map(([key, said]) => record(tag, text(1, key), text(2, said))),
  );

/** @type {(stamp: string) => bigint} */
const timeMicros = (stamp) => {
  const parts = /^(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)(?:\.(\d{1,6}))?Z$/.exec(stamp);
  const date = new Date(`${parts?.[1]}Z`);
  // A date would take the hour 24, and two texts would have one digest.
  if (!parts || date.toISOString() !== `${parts[1]}.000Z`) throw new Error("a time is malformed");
  return BigInt(date.getTime()) * 1000n + BigInt((parts[2] ?? "").padEnd(6, "0"));
};

/** @type {(duration: string) => bigint} */
const durationMicros = (duration) => {
  const parts = /^(\d+)(?:\.(\d{1,6}))?s$/.exec(duration);
  if (!parts) throw new Error("a duration is not in whole microseconds");
  return BigInt(parts[1] + (parts[2] ?? "").padEnd(6, "0"));
};
