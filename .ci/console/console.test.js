import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:net";
import { after, test } from "node:test";
import {
  closeAll,
  file,
  financechain,
  inspect,
  open,
  part,
  save,
  serve,
  shows,
} from "./harness.js";

after(closeAll);
const [demo, plain] = await Promise.all([serve("--demo"), serve("--data", file("plain"))]);
const demoKey = (await demo.call("/v1/ledger")).verifier_key;

async function verify(page, key) {
  await page.getByLabel("Verifier key").fill(key);
  await page.getByRole("button", { name: "Verify" }).click();
  await page.locator("[role=status] .pass, [role=status] .fail").waitFor();
  return page.getByRole("status").innerText();
}

async function search(page, text) {
  await page.getByRole("searchbox").fill(text);
  await page.keyboard.press("Enter");
}

const tab = (page, name) =>
  page.getByRole("navigation", { name: "Account" }).getByRole("link", { name }).click();

const cells = (where, rows = "tbody tr") =>
  where
    .locator(rows)
    .evaluateAll((all) => all.map((row) => [...row.cells].map((cell) => cell.textContent)));

/** Waits until the chart has a line: the grid and its labels are grey, and the line is blue. */
function showsChart(page) {
  return page.waitForFunction(() => {
    const canvas = document.querySelector("canvas");
    const pixels = canvas?.width
      ? canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data
      : [];
    return pixels.some(
      (red, i) => i % 4 === 0 && pixels[i + 3] === 255 && pixels[i + 2] - red > 100,
    );
  });
}

test("an empty ledger shows the first deposit, and then follows the ledger live", async (t) => {
  await plain.call("/v1/ledgers", { name: "fresh" });
  const page = await open(t, plain, "#/?ledger=fresh");
  const [, url, body] = /curl '(.*)' \\\n {2}-d '(.*)'/.exec(await page.locator("pre").innerText());
  await inspect(page, "empty");

  assert.equal((await fetch(url, { method: "POST", body })).status, 200);

  await shows(part(page, "Latest transactions"), "outside → alice");
  await shows(part(page, "Totals by asset"), "100.00");
  await shows(
    part(page, "Checkpoint"),
    (await plain.call("/v1/checkpoint?ledger=fresh")).root_hash,
  );
  await shows(page.locator(".tiles dd").last(), /^0\.[1-9]$|^1\.0$/);
  await plain.call("/v1/reset", { ledger: "fresh" });
  await shows(page, "This ledger is empty");
  await page.getByLabel("Ledger", { exact: true }).selectOption("default");
  await shows(page, "Ledger default");
});

for (const [name, options] of Object.entries({
  wide: {},
  dark: { colorScheme: "dark" },
  phone: { viewport: { width: 360, height: 740 } },
})) {
  test(`every page is whole and accessible: ${name}`, async (t) => {
    const page = await open(t, demo, "", options);
    await shows(page.locator(".tiles dd").last(), /^0$/);
    await inspect(page, `overview-${name}`);
    await page.getByRole("link", { name: "Accounts" }).click();
    await shows(page, "platform:fees");
    await inspect(page, `accounts-${name}`);
    await page.getByRole("link", { name: "buyer:1" }).click();
    await shows(part(page, "Statement"), "platform:escrow");
    await inspect(page, `statement-${name}`);
    await tab(page, "Chain");
    await showsChart(page);
    await inspect(page, `chain-${name}`);
    await tab(page, "Holds");
    await shows(part(page, "Holds on its money"), "platform:escrow");
    await tab(page, "Proof");
    assert.match(await verify(page, demoKey), /^Verified, against your key/);
    await inspect(page, `sealed-${name}`);
    await search(page, "order=1000");
    await shows(part(page, "Transactions"), "Partial capture");
    await inspect(page, `journal-${name}`);
    await page.getByRole("link", { name: "Trial balance" }).click();
    await shows(page, "Total");
    await inspect(page, `trial-balance-${name}`);
    await search(page, "order-1000");
    await shows(part(page, "Its story"), "Reverse rest");
    assert.match(await verify(page, demoKey), /^Verified, against your key/);
    await inspect(page, `transaction-${name}`);
  });
}

test("the keyboard alone finds an account and pages down its chain, whose link can be shared", async (t) => {
  const page = await open(t, demo, "");
  const tabTo = async (target) => {
    await target.waitFor();
    for (
      let presses = 0;
      !(await target.evaluate((it) => it === document.activeElement));
      presses++
    ) {
      assert.ok(presses < 200, "it cannot be reached");
      await page.keyboard.press("Tab");
    }
  };
  await tabTo(page.getByRole("searchbox"));
  await page.keyboard.type("platform:fees\n");
  await tabTo(page.getByRole("link", { name: "Chain", exact: true }));
  await page.keyboard.press("Enter");
  await tabTo(page.getByRole("link", { name: "Older blocks" }));
  await page.keyboard.press("Enter");
  await shows(page, "Newest blocks");
  assert.equal(await page.evaluate(() => document.activeElement.textContent), "Chain");

  const { blocks } = await demo.call(
    "/v1/accounts/platform:fees/blocks?newest_first=true&page_size=20",
  );
  const shared = await open(t, demo, new URL(page.url()).hash);
  await shows(shared, "Newest blocks");
  assert.deepEqual(
    await shared.locator(".chain code").evaluateAll((all) => all.map((code) => code.title)),
    blocks.slice(10).flatMap((block) => [block.hash, block.previous_hash]),
  );
});

test("amounts keep every digit, and users' text stays text", async (t) => {
  const id = "<img src=x onerror=alert(1)>/é?#%41&\u202e";
  const metadata = {
    "<b>": "</dd><script>alert(1)</script>",
    "😀": '\\"\n',
    "\uff5e": "",
    ["__proto__"]: "x",
    10: "a",
    9: "b",
  };
  await plain.call("/v1/deposits", { destination: id, amount: "12345678901234567890123456789.01" });
  const { sequence } = await plain.call("/v1/transfers", {
    origin: id,
    destination: "b",
    amount: "9007199254740993.07",
    metadata,
  });
  const page = await open(t, plain, "", { viewport: { width: 360, height: 740 } });
  await shows(part(page, "Totals by asset"), "12,345,678,901,234,567,890,123,456,789.01");

  await page.getByRole("searchbox").fill(id);
  await page.keyboard.press("Enter");
  await shows(page.locator(".tiles"), "12,345,678,901,225,560,690,868,715,795.94");
  await shows(part(page, "Statement"), "9,007,199,254,740,993.07");
  await inspect(page, "odd-statement");
  assert.equal(await page.locator("main img, main script").count(), 0);
  assert.match(
    financechain(
      "verify",
      await save(page, "Download proof"),
      "--key",
      (await plain.call("/v1/ledger")).verifier_key,
    ),
    /blocks 1 to 2/,
  );
  await tab(page, "Chain");
  assert.equal(await page.locator("h1 bdi").textContent(), id);
  await showsChart(page);
  await inspect(page, "odd-account");

  await page.getByRole("searchbox").fill(`#${sequence}`);
  await page.keyboard.press("Enter");
  await shows(part(page, "Metadata"), metadata["<b>"]);
  assert.equal(await page.locator("main img, main script").count(), 0);
  assert.match(await verify(page, ""), /^Verified, against the key that the server names/);
  page.removeAllListeners("console");
  await assert.rejects(
    page.evaluate(() => (document.body.innerHTML = "<b>")),
    /TrustedHTML/,
  );
});

test("a long chain's chart comes from samples", async (t) => {
  await plain.call("/v1/batch", {
    items: Array(400).fill({ deposit: { destination: "long", amount: "1" } }),
  });
  const page = await open(t, plain, "#/accounts/long?tab=chain");
  await shows(page, "60 even steps");
  const plot = await page.locator(".u-over").boundingBox();
  await page.mouse.move(plot.x + plot.width - 2, plot.y + 20);
  await shows(page.locator("figcaption"), /^400\.00 USD at/);
});

test("every kind of transaction verifies, at every place in the tree", async (t) => {
  financechain(
    "restore",
    "server/src/test/fixtures/format-1/ledger.backup",
    "--data",
    file("kinds"),
  );
  const server = await serve("--data", file("kinds"));
  const page = await open(t, server, "");
  const { size, verifier_key: key } = await server.call("/v1/checkpoint");
  const types = new Set();
  let signed = false;
  for (let sequence = 1; sequence <= size; sequence++) {
    const { type, signatures } = await server.call(`/v1/transactions/${sequence}`);
    if (types.has(type) && signatures.length === 0 && sequence % 16 > 1 && sequence < size)
      continue;
    types.add(type);
    signed ||= signatures.length > 0;
    await page.goto(`${server.url}/console#/transactions/${sequence}`);
    await shows(page, new RegExp(`^Transaction #${sequence}$`));
    assert.match(await verify(page, key), /^Verified/, `${type} ${sequence}`);
  }
  assert.equal(types.size, 13);
  assert.ok(signed);
  await server.stop();
});

test("every field of version 2 is in the digest, and shown", async (t) => {
  await plain.call("/v1/ledgers", { name: "payments" });
  const conditions = [{ account_id: "shop", height: 0, min_available: "-1", max_balance: "9" }];
  const payment = { origin: "promo", fallback_origins: ["cash"], destination: "shop", amount: "7" };
  const items = [
    { deposit: { destination: "promo", amount: "5" } },
    { deposit: { destination: "cash", amount: "50", effective_at: "2019-12-31T23:59:59.25Z" } },
    { transfer: { ...payment, up_to: true, conditions } },
    { refund: { sequence: 3, amounts: ["1.25", "0"] } },
    { reverse: { sequence: 3 } },
    { place_hold: { origin: "cash", external: true, amount: "9" } },
    { capture_hold: { hold_id: 6, amount: "2", keep_open: true } },
    { adjust_hold: { hold_id: 6, amount: "33", expires_in: "9000s" } },
    { update_ledger: { strict: true, closed_before: "2020-01-01T00:00:00Z" } },
  ];
  const { receipts } = await plain.call("/v1/atomic", { ledger: "payments", items });
  const page = await open(t, plain, "#/accounts/cash?ledger=payments&tab=holds");
  await shows(part(page, "Holds on its money"), "33.00");

  for (const { sequence } of receipts) {
    await page.goto(`${plain.url}/console#/transactions/${sequence}?ledger=payments`);
    await shows(page, `Item ${sequence} of ${items.length}`);
    assert.match(await verify(page, ""), /^Verified/, sequence);
    if (sequence === "2") {
      await shows(page, "Booked under");
    }
    if (sequence === "3") {
      await shows(part(page, "Legs"), "1.25");
      await shows(part(page, "Conditions that held"), "9.00");
      await inspect(page, "transaction-with-conditions");
    }
  }
  assert.equal(receipts.length, items.length);

  const seal = await plain.call("/v1/seals", { ledger: "payments" });
  await page.goto(`${plain.url}/console#/transactions/${seal.sequence}?ledger=payments`);
  await shows(page, "3 accounts, as of transaction 9");
  assert.match(await verify(page, ""), /^Verified/);
});

test("one box finds each kind of thing, and lists them if a text names several", async (t) => {
  await plain.call("/v1/ledgers", { name: "search" });
  await plain.call("/v1/deposits", {
    ledger: "search",
    destination: "2",
    amount: "1",
    metadata: { "a b": "c=d&e" },
  });
  await plain.call("/v1/deposits", {
    ledger: "search",
    destination: "x:y",
    amount: "1",
    idempotency_key: "k/1",
  });
  const page = await open(t, plain, "#/?ledger=search");
  for (const [text, found] of [
    ["x:y", "Account x:y"],
    ["1", "Transaction #1"],
    ["k/1", "Transaction #2"],
    ["a b=c=d&e", "Journal"],
    ["x:", "By id"],
    ["a b=c", "Nothing."],
    ["2", "The account with that id"],
  ]) {
    await search(page, text);
    await shows(page.locator("main"), found);
  }
  await shows(page, "Transaction #2, with that sequence");
  await inspect(page, "search");
});

test("the journal's filters give what the API does, in a link that can be shared", async (t) => {
  const page = await open(t, demo, "#/journal");
  await page.getByLabel("Account prefix").fill("buyer:");
  await page.getByLabel("Type").selectOption("Capture hold");
  await page.getByLabel("Least amount").fill("5");
  await page.getByRole("button", { name: "Show" }).click();
  await page.waitForURL(/min_amount/);
  const { transactions } = await demo.call(
    "/v1/journal?account_prefix=buyer:&type=CAPTURE_HOLD&min_amount=5&newest_first=true&page_size=1000",
  );
  const shared = await open(t, demo, new URL(page.url()).hash);
  await shared.getByRole("link", { name: "Next page" }).click();
  await shows(shared, "First page");
  assert.deepEqual(
    (await cells(shared)).map(([sequence]) => sequence),
    transactions.slice(50, 100).map(({ sequence }) => `#${sequence}`),
  );
  assert.equal(
    readFileSync(await save(shared, "Download CSV"), "utf8").trim(),
    financechain(
      ..."transactions --account-prefix buyer: --type capture_hold --min-amount 5 --newest-first --format csv --server".split(
        " ",
      ),
      demo.grpc,
    ),
  );
  await shared.getByLabel("Least amount").fill("five");
  await shared.getByRole("button", { name: "Show" }).click();
  await shows(shared.getByRole("alert"), "five");
  assert.equal(await shared.getByLabel("Account prefix").inputValue(), "buyer:");
});

test("each part of an order shows its whole story", async (t) => {
  const hold = Number((await demo.call("/v1/transactions?idempotency_key=order-1000")).sequence);
  for (const step of [0, 3, 4, 5]) {
    const page = await open(t, demo, `#/transactions/${hold + step}`);
    await shows(page, "Its story");
    assert.deepEqual(
      (await cells(part(page, "Its story"))).map((row) => row[2]),
      ["Place hold", "Adjust hold", "Partial capture", "Capture hold", "Refund", "Reverse rest"],
    );
  }
});

test("a statement has fifty lines a page, and its period's proof is complete", async (t) => {
  const day = (ago) => new Date(Date.now() - ago * 86_400_000).toISOString().slice(0, 10);
  const page = await open(t, demo, `#/accounts/platform:escrow?from=${day(30)}&to=${day(10)}`);
  await shows(page, "Older lines");
  assert.equal((await cells(page)).length, 50);
  const flags = ["--from", day(30), "--to", day(10), "--server", demo.grpc];
  const { lines } = JSON.parse(financechain("statement", "platform:escrow", "--json", ...flags));
  const rows = readFileSync(await save(page, "Download CSV"), "utf8")
    .trim()
    .split("\r\n")
    .slice(1);
  assert.deepEqual(
    rows
      .map((row) => row.split(","))
      .map((row) => [row[0], row.at(-4) ? `-${row.at(-4)}` : row.at(-3), row.at(-2)]),
    lines.map((line) => [line.sequence, line.amount, line.balance]),
  );
  // The first has a later transaction, the second only a seal, and the third is not yet open.
  for (const place of [
    `platform:escrow?from=${day(30)}&to=${day(10)}`,
    `points:1?to=${day(1)}`,
    `buyer:1?to=${day(90)}`,
  ]) {
    const other = await open(t, demo, `#/accounts/${place}`);
    assert.match(
      financechain("verify", await save(other, "Download proof"), "--key", demoKey, "--complete"),
      /^Verified/,
    );
  }
});

test("users' text stays text in a download, as in the command's", async (t) => {
  await plain.call("/v1/ledgers", { name: "cells" });
  const ids = ["=1+1", "@a", "-1", "007", "1e5", 'a",b', "a;=b", "\uff1dA1", "x\u202ey"];
  await plain.call("/v1/batch", {
    ledger: "cells",
    items: ids.map((id) => ({
      deposit: { destination: id, amount: "1", metadata: { [id]: "a\n=b" } },
    })),
  });
  const page = await open(t, plain, "#/journal?ledger=cells&order=oldest");
  const saved = readFileSync(await save(page, "Download CSV"), "utf8").trim();
  assert.equal(
    saved,
    financechain("transactions", "--format=csv", "--ledger=cells", "--server", plain.grpc),
  );
  assert.match(saved, /,'=1\+1,/);
});

test("the trial balance opens group by group, for a period", async (t) => {
  await plain.call("/v1/ledgers", { name: "groups" });
  const items = [
    ["shop", "1", "01"],
    ["shop:a", "2", "02"],
    ["shop:b:c", "4", "02"],
    ["shopping", "8", "02"],
    ["shop:a", "16", "03"],
  ].map(([destination, amount, month]) => ({
    deposit: { destination, amount, effective_at: `2020-${month}-01T00:00:00Z` },
  }));
  await plain.call("/v1/batch", { ledger: "groups", items });
  const page = await open(t, plain, "#/trial-balance?ledger=groups&from=2020-02-01&to=2020-02-29");
  await shows(page, "Total");
  assert.deepEqual(await cells(page, "tfoot tr"), [
    ["Total", "USD", "0.00", "14.00", "14.00", "0.00"],
  ]);
  await page.getByRole("link", { name: "shop", exact: true }).click();
  await shows(page, "shop:b");
  assert.deepEqual(
    (await cells(page)).map((row) => [row[0], row[2], row[5]]),
    [
      ["shop", "1.00", "1.00"],
      ["shop:a", "0.00", "2.00"],
      ["shop:b", "0.00", "4.00"],
    ],
  );
  await page.getByRole("link", { name: "shop:a" }).click();
  await page.getByRole("link", { name: "a", exact: true }).waitFor();
  await page.getByRole("link", { name: "shop:a" }).click();
  await shows(part(page, "Transactions"), "booked 2020-02-01");
  assert.equal((await cells(page)).length, 1);
});

test("a sealed balance fails if it, its account or its place is changed", async (t) => {
  const other = await demo.call("/v1/accounts/buyer:2/balance-proof");
  for (const edit of [
    (proof) => ({ ...proof, block: { ...proof.block, balance: "1.00" } }),
    (proof) => ({ ...proof, index: "1" }),
    () => other,
  ]) {
    const page = await open(t, demo, "#/accounts/buyer:1?tab=seal");
    await page.route(/balance-proof/, async (request) =>
      request.fulfill({ json: edit(await (await request.fetch()).json()) }),
    );
    assert.match(await verify(page, demoKey), /^Verification failed[^]*Fail The account's block/);
  }
});

test("a witness is shown, and passes only with its true cosignature", async (t) => {
  const policy = demo.log.join("\n").match(/witness demo .*/)[0];
  const page = await open(t, demo, "");
  const check = async () => {
    await page.getByLabel("Witnesses' keys").fill(policy);
    await page.getByRole("button", { name: "Verify" }).click();
    return page.getByRole("listitem").innerText();
  };
  await page.getByRole("link", { name: "Who has cosigned" }).click();
  assert.match(await check(), /^Pass witness.demo/);
  await inspect(page, "witnesses");
  const json = await demo.call("/v1/checkpoint?witnessed=true");
  json.note = json.note.replace(json.root_hash, flipped(json.root_hash));
  await page.route(/witnessed/, (request) => request.fulfill({ json }));
  await page.reload();
  assert.match(await check(), /^Fail witness.demo/);
  await shows(await open(t, plain, "#/witnesses"), "No checkpoint has its quorum");
});

const flipped = (base64, at = 0) =>
  Buffer.from(base64, "base64")
    .map((byte, i) => (i === at ? byte ^ 1 : byte))
    .toString("base64");

for (const [change, route, edit, failing] of [
  [
    "a hash of the proof",
    "proofs/inclusion",
    (proof) => (proof.hashes[1] = flipped(proof.hashes[1])),
    "The proof leads",
  ],
  ["the proof's length", "proofs/inclusion", (proof) => proof.hashes.pop(), "The proof leads"],
  [
    "the leaf",
    "proofs/inclusion",
    (proof) => (proof.leaf = flipped(proof.leaf)),
    "The transaction's digest",
  ],
  [
    "an amount",
    "transactions/",
    (made) => (made.legs[0].amount = "1.00"),
    "The transaction's digest",
  ],
  [
    "a time that is not in its one form",
    "transactions/",
    (made) => (made.time = made.time.replace("Z", "+00:00")),
    "The transaction's digest",
  ],
  [
    "the metadata",
    "transactions/",
    (made) => (made.metadata.added = "later"),
    "The transaction's digest",
  ],
  [
    "a block's hash",
    "transactions/",
    (made) => (made.blocks[0].hash = flipped(made.blocks[0].hash)),
    "The transaction's digest",
  ],
  [
    "the root",
    "checkpoint",
    (signed) => (signed.note = signed.note.replace(signed.root_hash, flipped(signed.root_hash))),
    "The checkpoint is",
  ],
  [
    "the signature",
    "checkpoint",
    (signed) => (signed.note = signed.note.replace(/\S+(?=\n$)/, (text) => flipped(text, 9))),
    "The checkpoint is",
  ],
]) {
  test(`a change to ${change} fails`, async (t) => {
    const { sequence } = await demo.call("/v1/transactions?idempotency_key=payout-1");
    const page = await open(t, demo, "#/accounts");
    await page.route(new RegExp(`/v1/${route}`), async (request) => {
      const json = await (await request.fetch()).json();
      edit(json);
      await request.fulfill({ json });
    });
    await page.goto(`${demo.url}/console#/transactions/${sequence}`);
    assert.match(
      await verify(page, demoKey),
      new RegExp(`^Verification failed[^]*Fail ${failing}`),
    );
    await inspect(page, "failed");
  });
}

test("another key fails, and a mistyped one is named", async (t) => {
  const page = await open(t, demo, "#/transactions/1");
  assert.match(
    await verify(page, (await plain.call("/v1/ledger")).verifier_key),
    /^Verification failed[^]*Fail The checkpoint is/,
  );
  assert.match(
    await verify(page, demoKey.slice(0, -1) + (demoKey.endsWith("A") ? "B" : "A")),
    /^Not checked.*mistyped/,
  );
  assert.match(await verify(page, "nonsense"), /^Not checked.*looks like/);
});

test("what is missing or malformed is named", async (t) => {
  const page = await open(t, demo, "");
  for (const [place, cause] of [
    ["accounts/nobody", /"nobody" does not exist/],
    ["transactions/999999", /999999 does not exist/],
    ["?ledger=none", /"none" does not exist/],
    ["accounts/..", /one or two dots/],
    ["accounts/%", /malformed/],
    ["other", /no such page/],
    ["accounts/buyer:1?to=2026-02-31", /is not a day/],
    ["journal?pair1=order", /KEY=VALUE/],
  ]) {
    await page.goto(`${demo.url}/console#/${place}`);
    await shows(page.getByRole("alert"), cause);
  }
});

test("a token is asked for, stays out of links, and limits what is shown", async (t) => {
  const make = (name, ...flags) =>
    financechain("token", "create", "--auth", file("auth"), "--name", name, ...flags);
  const admin = make("admin", "--scope", "admin,deposit,write");
  const shop = make("shop", "--scope", "read", "--accounts", "shop:", "--ledgers", "eu");
  const server = await serve("--data", file("guarded"), "--auth", file("auth"));
  await server.call("/v1/ledgers", { name: "eu" }, admin);
  await server.call("/v1/deposits", { ledger: "eu", destination: "other", amount: "777" }, admin);
  await server.call(
    "/v1/transfers",
    { ledger: "eu", origin: "other", destination: "shop:1", amount: "5" },
    admin,
  );
  await server.call("/v1/deposits", { ledger: "eu", destination: "other", amount: "1" }, admin);
  const page = await open(t, server, "#/?ledger=");
  const enter = async (token) => {
    await page.getByLabel("Token", { exact: true }).fill(token);
    await page.keyboard.press("Enter");
  };

  await enter("wrong");
  await shows(page, "unknown or was revoked");
  await inspect(page, "token");
  await enter(shop);
  await shows(page, "The totals need a token");
  assert.equal(await part(page, "Latest transactions").locator("tbody tr").count(), 1);
  await page.getByRole("link", { name: "#2" }).click();
  assert.match(await verify(page, ""), /^Verified/);
  assert.doesNotMatch((await page.content()) + page.url(), new RegExp(`772\\.00|${shop}`));
  await page.getByRole("button", { name: "Forget token" }).click();
  await shows(page, "Open the ledger");
  await server.stop();
});

test("a cluster shows its nodes, also without a majority", async (t) => {
  financechain("keygen", "--out", file("key.pem"));
  const listeners = ["n1", "n2"].map(() => createServer().listen(0, "127.0.0.1"));
  await Promise.all(listeners.map((listener) => once(listener, "listening")));
  const peers = listeners
    .map((listener, i) => `n${i + 1}=127.0.0.1:${listener.address().port}`)
    .join();
  listeners.forEach((listener) => listener.close());
  const [one, two] = await Promise.all(
    ["n1", "n2"].map((name) =>
      serve(
        "--node",
        name,
        "--peers",
        peers,
        "--signing-key",
        file("key.pem"),
        "--data",
        file(name),
      ),
    ),
  );
  financechain("deposit", "a", "1", "--server", one.grpc, "--timeout", "60");
  const page = await open(t, one, "");
  await shows(part(page, "Nodes"), "Leader");
  await shows(part(page, "Nodes"), two.grpc);

  await two.stop();

  await shows(page, "The cluster has no majority");
  await shows(part(page, "Nodes"), "Down");
  await shows(page, "This may be out of date");
  await inspect(page, "cluster");
});

test("Swagger UI is one click away", async (t) => {
  const page = await open(t, demo, "");
  await page.getByRole("link", { name: "API" }).click();
  await page.getByText("/v1/deposits").first().click();
  await shows(page, "Request body");
});
