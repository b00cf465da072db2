// Real browsers, with no network but loopback.

import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";

import { chromium } from "playwright-core";
import puppeteer from "puppeteer-core";

import { read, upload } from "./support.js";

/** What docs/javascript.md asks of a page. */
export const POLICY = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; worker-src blob:";

const pathOf = (program) => execFileSync("which", [program]).toString().trim();

export const launchChromium = () => chromium.launch({
  executablePath: pathOf("chromium"),
  args: ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
});

/** With Puppeteer, because Playwright needs a Firefox of its own. */
export const launchFirefox = () => puppeteer.launch({
  browser: "firefox",
  executablePath: pathOf("firefox-esr"),
  extraPrefsFirefox: { "network.dns.disabled": true },
});

/** A user's script. It sets the title to the two verdicts, or to the errors. */
export const userScript = (specifier) => `
  import { check, sanitizeAsync } from "${specifier}";
  const bytes = new Uint8Array([${[...read(upload)]}]);
  Promise.allSettled([
    (async () => check(bytes).verdict)(),
    sanitizeAsync(new Blob([bytes])).then(({ report }) => report.verdict),
  ]).then((all) => document.title = all.map((each) => each.value ?? each.reason).join(" | "));`;

/** Serves this folder's scripts, runs one in a page, and gives the title that it sets. */
export async function titleAfter(browser, script, policy = POLICY) {
  const server = createServer(({ url }, response) => {
    const isScript = url.endsWith(".js");
    response.writeHead(200, {
      "Content-Type": isScript ? "text/javascript" : "text/html",
      "Content-Security-Policy": policy,
    }).end(isScript ? read(`.${url}`) : `<script type="module" src="/${script}"></script>`);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const page = await browser.newPage();
  try {
    await page.goto(`http://127.0.0.1:${server.address().port}/`);
    return await page.locator("title").textContent();
  } finally {
    await page.close();
    server.close();
  }
}
