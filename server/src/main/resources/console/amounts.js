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
 * @param {string[]} decimals all at one scale
 * @returns {string} empty if there is none
 */
export function sum(decimals) {
  if (decimals[0] === undefined) return "";
  const scale = decimals[0].split(".")[1]?.length ?? 0;
  const units = decimals.reduce((total, decimal) => total + BigInt(decimal.replace(".", "")), 0n);
  const digits = `${units < 0n ? -units : units}`.padStart(scale + 1, "0");
  return (
    (units < 0n ? "-" : "") +
    (scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`)
  );
}

/**
 * @param {import("./messages.js").Leg[]} legs
 * @param {string} account
 * @returns {{debit: string, credit: string}} each empty if no leg is one
 */
export function sidesOf(legs, account) {
  return {
    debit: sum(legs.filter((leg) => leg.origin === account).map((leg) => leg.amount)),
    credit: sum(legs.filter((leg) => leg.destination === account).map((leg) => leg.amount)),
  };
}
