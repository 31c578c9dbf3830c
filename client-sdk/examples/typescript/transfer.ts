// Pays an order over HTTP. docs/languages.md says how to generate ledger.d.ts.
import { setTimeout } from "node:timers/promises";
import createClient from "openapi-fetch";
import type { components, paths } from "./ledger.js";

type Answer<T> = { data?: T; error?: components["schemas"]["Error"]; response: Response };

/** Repeats a call. Its idempotency key keeps it from being applied twice. */
async function retrying<T>(call: (signal: AbortSignal) => Promise<Answer<T>>): Promise<T> {
  for (const pause of [0, 200, 500, 1000, 2000, 4000, 8000]) {
    await setTimeout(pause);
    const answer = await call(AbortSignal.timeout(10_000)).catch(() => undefined);
    if (answer?.data) {
      return answer.data;
    }
    if (answer?.error && answer.response.status !== 429 && answer.response.status < 500) {
      throw new Error(`refused: ${answer.error.error.message}`);
    }
  }
  throw new Error("the outcome is unknown; send it again later, under the same key");
}

/** An amount is text. Count in minor units, as a number would make 0.1 + 0.2 inexact. */
function amount(cents: bigint): string {
  return `${cents / 100n}.${String(cents % 100n).padStart(2, "0")}`;
}

const ledger = createClient<paths>({ baseUrl: process.argv[2] ?? "http://127.0.0.1:4000" });

await retrying((signal) =>
  ledger.POST("/v1/deposits", {
    body: { destination: "ts:alice", amount: amount(10000n), idempotency_key: "ts/top-up-1" },
    signal,
  }),
);
const receipt = await retrying((signal) =>
  ledger.POST("/v1/transfers", {
    body: {
      origin: "ts:alice",
      destination: "ts:shop",
      amount: amount(10n + 20n),
      idempotency_key: "ts/order-1",
    },
    signal,
  }),
);
console.log(`balance ${receipt.accounts[0].balance}, replayed ${receipt.replayed}`);
