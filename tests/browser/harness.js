// A workbench in a scratch folder, and a page of headless Chromium that shows it.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

/** @import {TestContext} from "node:test" */
/** @import {Browser, Locator, Page} from "playwright-core" */

const IDLP = process.env.IDLP ?? fileURLToPath(new URL("../../target/debug/idlp", import.meta.url));

/** @returns {Promise<Browser>} */
export function launch() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) => folders.map((folder) => join(folder, name)));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  assert(executablePath, "put chromium on PATH, or its path in CHROMIUM");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/**
 * The test fails if the page throws, breaks its security policy or asks another server.
 * @param {TestContext} test
 * @param {Browser} browser
 * @param {Record<string, string>} files The first is served; with none, the examples are.
 * @returns {Promise<{page: Page, folder: string}>}
 */
export async function workbench(test, browser, files) {
  const folder = mkdtempSync(join(tmpdir(), "idlp-"));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const command = ["serve", "--port", "0", "--no-open", ...Object.keys(files).slice(0, 1)];
  const server = spawn(IDLP, command, { cwd: folder, stdio: ["ignore", "pipe", "ignore"] });
  const page = await browser.newPage();
  /** @type {string[]} */
  const faults = [];
  test.after(async () => {
    server.kill();
    await page.close();
    rmSync(folder, { recursive: true });
    assert.deepEqual(faults, []);
  });
  const { value: url } = await createInterface(server.stdout)[Symbol.asyncIterator]().next();
  assert(url, "idlp serve did not start");
  page.setDefaultTimeout(20_000);
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => /Content.Security|Trusted/.test(message.text()) && faults.push(message.text()));
  page.on("request", (request) => request.url().startsWith(url) || faults.push(request.url()));
  await page.goto(url);
  await shows(page, "#problem-count", /error|warning/);
  return { page, folder };
}

/**
 * Waits until an element with this text is in view.
 * @param {Page} page
 * @param {string} selector
 * @param {string | RegExp} text
 */
export async function shows(page, selector, text) {
  await page.locator(selector, { hasText: text }).first().waitFor();
}

/**
 * @param {Page} page
 * @param {string} name
 * @returns {Promise<void>}
 */
export function press(page, name) {
  return page.getByRole("button", { name, exact: true }).click();
}

/**
 * @param {Page} page
 * @returns {Locator}
 */
export function editor(page) {
  return page.locator("#editor textarea:visible");
}

/**
 * Types at the end of the file in view.
 * @param {Page} page
 * @param {string} text
 */
export async function append(page, text) {
  await editor(page).press("Control+End");
  await page.keyboard.insertText(text);
}
