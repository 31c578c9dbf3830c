// Amounts stay text or BigInt: a JavaScript number keeps only 15 digits.

/**
 * @param {string} decimal
 * @returns {string} with its thousands apart
 */
export function grouped(decimal) {
  return decimal.replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}

/**
 * @param {string} decimal
 * @returns {boolean}
 */
export function isZero(decimal) {
  return !/[1-9]/.test(decimal);
}

/**
 * @param {import("./messages.js").Leg[]} legs
 * @param {string} account
 * @returns {string} what the legs add to the account, with a sign; empty if none names it
 */
export function changeOf(legs, account) {
  const own = legs.filter((leg) => leg.origin === account || leg.destination === account);
  if (own[0] === undefined) return "";
  // All are of the account's asset, and printed at its scale.
  const scale = own[0].amount.split(".")[1]?.length ?? 0;
  const units = own.reduce(
    (sum, leg) => sum + BigInt(leg.amount.replace(".", "")) * (leg.origin === account ? -1n : 1n),
    0n,
  );
  const digits = `${units < 0n ? -units : units}`.padStart(scale + 1, "0");
  const decimal = scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
  return (units < 0n ? "-" : "+") + decimal;
}
