// Real demon processes on the loopback address, and a real browser on their page.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "playwright-core";

const patience = 180_000;
const started = [];
process.on("exit", () => started.forEach(child => child.kill("SIGKILL")));

export function demon(...words) {
  const child = spawn("dotnet", [process.env.DEMON_DLL, ...words.flat()]);
  Object.assign(child, { output: "", errors: "", ended: once(child, "close") });
  child.stdout.on("data", text => (child.output += text));
  child.stderr.on("data", text => (child.errors += text));
  started.push(child);
  return child;
}

export async function succeed(child) {
  const [code] = await child.ended;
  assert.equal(code, 0, child.errors);
}

export async function stop(child, signal) {
  child.kill(signal);
  await child.ended;
}

export const set = (...settings) => settings.flatMap(setting => ["--set", setting]);

/** Returns the seconds that it took. */
export async function until(what, condition) {
  const start = performance.now();
  while (!await condition()) {
    assert(performance.now() - start < patience, `Waited in vain until ${what}.\n${started.map(child => child.errors).join("\n")}`);
    await sleep(100);
  }
  return (performance.now() - start) / 1000;
}

export async function serve(folder, port = 0) {
  const server = demon("watch", folder, "--port", `${port}`);
  await until("the server prints its address", () => server.output.includes("\n"));
  return Object.assign(server, { url: new URL(server.output.trim()) });
}

/** A browser tab. Closing it asserts that the page had no errors, asked no other host, and was never loaded again. */
export class Tab {
  #browser;
  #faults = [];
  #loads = 0;
  page;

  static async open(url) {
    const tab = new Tab();
    const offline = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1";
    tab.#browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: [offline, "--disable-gpu"] });
    const context = await tab.#browser.newContext({ viewport: { width: 1200, height: 900 } });
    context.setDefaultTimeout(patience);
    tab.page = await context.newPage();
    tab.page.on("pageerror", error => tab.#faults.push(error.stack));
    tab.page.on("console", line => line.type() === "error" && !line.text().includes("net::ERR_") && tab.#faults.push(line.text()));
    tab.page.on("request", request => request.url().startsWith(url.origin) || tab.#faults.push(`It asked for ${request.url()}`));
    tab.page.on("load", () => tab.#loads++);
    await tab.page.goto(url.href);
    return tab;
  }

  text(selector) {
    assert.deepEqual(this.#faults, []);
    return this.page.evaluate(chosen => document.querySelector(chosen)?.innerText ?? "", selector);
  }

  count(selector) {
    assert.deepEqual(this.#faults, []);
    return this.page.evaluate(chosen => document.querySelectorAll(chosen).length, selector);
  }

  untilText(selector, part) {
    return until(`${selector} says "${part}"`, async () => (await this.text(selector)).includes(part));
  }

  untilCount(selector, count) {
    return until(`there are ${count} of ${selector}`, async () => await this.count(selector) === count);
  }

  /** Moves the pointer to a fraction of a plot's width, and returns what the plot says there. */
  async pointAt(panel, across) {
    const plot = this.page.locator(`${panel} .u-over`).first();
    await plot.scrollIntoViewIfNeeded();
    const { x, y, width, height } = await plot.boundingBox();
    await this.page.mouse.move(x + across * width, y + height / 2, { steps: 2 });
    return this.text(`${panel} .readout`);
  }

  async drag(panel, from, to) {
    await this.pointAt(panel, from);
    await this.page.mouse.down();
    await this.pointAt(panel, to);
    await this.page.mouse.up();
  }

  /** Checks that nothing sticks out, in light, in dark and on a phone. */
  async look(name) {
    await this.page.mouse.move(0, 0);
    for (const [look, colorScheme, width] of [["dark", "dark", 1200], ["phone", "light", 360], ["light", "light", 1200]]) {
      await this.page.emulateMedia({ colorScheme });
      await this.page.setViewportSize({ width, height: 900 });
      await until(`the page fits ${width} pixels`, () => this.page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
      if (process.env.SCREENSHOTS) await this.page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}-${look}.png`, fullPage: true });
    }
  }

  /** Follows a link in a second tab, and returns that page's text. */
  async follow(selector) {
    const other = await this.page.context().newPage();
    await other.goto(await this.page.locator(selector).evaluate(link => link.href));
    if (process.env.SCREENSHOTS) await other.screenshot({ path: `${process.env.SCREENSHOTS}/report.png`, fullPage: true });
    const text = await other.innerText("body");
    await other.close();
    return text;
  }

  async close() {
    assert.deepEqual(this.#faults, []);
    assert.equal(this.#loads, 1);
    await this.#browser.close();
  }
}
