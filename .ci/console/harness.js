// Real servers on loopback, and pages that fail a test if they do anything that they should not.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import axe from "axe-core";
import { chromium } from "playwright-core";

const folder = mkdtempSync(join(tmpdir(), "financechain-console-"));
const servers = [];
const browser = await chromium.launch({
  executablePath: execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim(),
});

export const file = (name) => join(folder, name);

export const financechain = (...words) =>
  execFileSync("./financechain", words, { encoding: "utf8" }).trim();

export async function serve(...flags) {
  const process = spawn(
    "./financechain",
    ["serve", "--http", "127.0.0.1:0", "--grpc", "127.0.0.1:0", ...flags],
    { stdio: ["ignore", "ignore", "pipe"] },
  );
  const ended = once(process, "exit");
  const stop = () => process.kill() && ended;
  servers.push(stop);
  const log = [];
  for await (const line of createInterface(process.stderr)) {
    log.push(line);
    const [, url, grpc] = /HTTP on (\S+), gRPC on (\S+),/.exec(line) ?? [];
    if (url) {
      process.stderr.resume();
      return { url, grpc, stop, log, call: (path, body, token) => call(url + path, body, token) };
    }
  }
  throw new Error(`a server did not start:\n${log.join("\n")}`);
}

async function call(url, body, token) {
  const response = await fetch(url, {
    method: body ? "POST" : "GET",
    body: JSON.stringify(body),
    headers: token ? { Authorization: `Bearer ${token}` } : {},
  });
  assert.equal(response.status, 200, await response.clone().text());
  return response.json();
}

/** Opens a page that may only read, and only from its server, within its security policy. */
export async function open(test, server, place, options = {}) {
  const context = await browser.newContext({ viewport: { width: 1200, height: 900 }, ...options });
  const page = await context.newPage();
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on("dialog", (dialog) => faults.push(dialog.message()));
  page.on("console", (message) => {
    if (message.type() === "error" && !message.text().startsWith("Failed to load resource"))
      faults.push(message.text());
  });
  page.on("request", (request) => {
    const own = request.url().startsWith(`${server.url}/`) || /^(data|blob):/.test(request.url());
    if (!own || request.method() !== "GET") faults.push(`${request.method()} ${request.url()}`);
  });
  test.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(`${server.url}/console${place}`);
  return page;
}

export const part = (page, title) => page.getByRole("region", { name: title, exact: true });

export const shows = (where, text) => where.getByText(text).first().waitFor();

/** Presses a button, and returns the path of the file that it saves. */
export async function save(page, label) {
  const [saved] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: label }).click(),
  ]);
  await saved.saveAs(file(saved.suggestedFilename()));
  return file(saved.suggestedFilename());
}

/** Requires a page to fit its width and to pass axe's rules. */
export async function inspect(page, name) {
  if (process.env.SCREENSHOTS)
    await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true });
  assert.ok(
    await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth),
    `${name} is too wide`,
  );
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => globalThis.axe.run({ preload: false }));
  assert.deepEqual(
    violations.map((violation) => `${name}: ${violation.id} at ${violation.nodes[0].html}`),
    [],
  );
}

export async function closeAll() {
  await browser.close();
  await Promise.all(servers.map((stop) => stop()));
  rmSync(folder, { recursive: true });
}
