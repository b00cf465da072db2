import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import path from "node:path";
import test from "node:test";
import { pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

import { overrun, program, read, root, upload } from "./support.js";

test("the page judges, shows and saves, and asks for nothing", async (t) => {
  const browser = await chromium.launch({
    executablePath: execFileSync("which", ["chromium"]).toString().trim(),
    args: ["--host-resolver-rules=MAP * ~NOTFOUND"],
  });
  t.after(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1080, height: 900 } });
  const requests = [];
  const errors = [];
  page.on("request", (request) => requests.push(request.url()));
  page.on("pageerror", (error) => errors.push(error));
  await page.goto(pathToFileURL(path.join(root, "build/js/bmpsan.html")).href);
  const report = page.frameLocator("#report");
  const shows = (verdict) => report.locator(`.badge.${verdict}`).waitFor();
  const shoot = (name) => page.screenshot({ path: path.join(root, `build/js/${name}.png`) });
  const saved = async () => {
    const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
    return [download.suggestedFilename(), read(await download.path())];
  };
  await shoot("empty");

  await page.setInputFiles("#file", upload);
  await shows("repairable");
  await report.getByText("trailing-data").first().waitFor();
  assert.ok(await report.locator("img").evaluate((image) => image.naturalWidth > 0));
  assert.deepEqual(await saved(),
    ["upload-clean.bmp", program("sanitize", "--defuse", upload, "-").stdout]);
  await shoot("repairable");
  await report.locator(".bar a.trailer").click();
  await report.locator("tr:target").waitFor();

  const name = "<img src=x onerror=alert(1)>.bmp";
  const dataTransfer = await page.evaluateHandle(([bytes, name]) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([new Uint8Array(bytes)], name));
    return transfer;
  }, [[...read(overrun)], name]);
  await page.dispatchEvent("#drop", "drop", { dataTransfer });
  await shows("rejected");
  assert.equal(await report.locator("h1").textContent(), name);
  assert.equal(await page.isVisible("#save"), false);
  await shoot("rejected");

  await page.check("[name=salvage]");
  await page.uncheck("[name=defuse]");
  await shows("salvaged");
  assert.deepEqual((await saved())[1], program("sanitize", "--salvage", overrun, "-").stdout);

  assert.deepEqual(requests.slice(1).filter((url) => !/^(data|blob):/.test(url)), []);
  assert.deepEqual(errors, []);
});
