// The page in real Chromium. The screenshots go to build/js.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";
import { pathToFileURL } from "node:url";

import { launchChromium } from "./browser.js";
import { overrun, picture, program, read, root, temporaryFolder, upload } from "./support.js";

const DESKTOP = { viewport: { width: 1080, height: 900 } };
const PHONE = { viewport: { width: 360, height: 740 }, isMobile: true, hasTouch: true };
const address = pathToFileURL(path.join(root, "build/js/bmpsan.html")).href;
const seed = (name) => path.join(root, "seeds/bmp", name);

const browser = await launchChromium();
test.after(() => browser.close());

/** Every test also checks that the page asks for nothing and logs no error. */
function pageTest(title, body, device = DESKTOP) {
  test(title, async (t) => {
    const page = await browser.newPage(device);
    t.after(() => page.close());
    await page.goto(address);
    const unwanted = [];
    page.on("request", (request) => /^(data|blob):/.test(request.url()) || unwanted.push(request.url()));
    page.on("pageerror", (error) => unwanted.push(error));
    page.on("console", (message) => message.type() === "error" && unwanted.push(message.text()));
    await body(page, t);
    assert.deepEqual(unwanted, []);
    assert.deepEqual(page.context().pages().map((each) => each.url().split("#")[0]), [address]);
  });
}

const shows = (page, verdict) => page.locator(`#report .badge.${verdict}`).waitFor();
const fails = (page, text) => page.locator("#status.failed", { hasText: text }).waitFor();
const shoot = (page, name) => page.screenshot({ path: path.join(root, `build/js/${name}.png`) });
const sanitized = (...words) => program("sanitize", ...words, "-").stdout;

async function choose(page, file, verdict) {
  await page.setInputFiles("#file", file);
  await shows(page, verdict);
}

async function saved(page) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
  return [download.suggestedFilename(), read(await download.path())];
}

/** As from a file manager: the browser itself decides what a drop does. */
async function drop(page, selector, files, items = []) {
  const { x, y } = await page.locator(selector).boundingBox();
  const session = await page.context().newCDPSession(page);
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await session.send("Input.dispatchDragEvent",
      { type, x: x + 5, y: y + 5, data: { items, files, dragOperationsMask: 1 } });
  }
}

pageTest("the samples show each verdict, which is explained and announced", async (page) => {
  for (const verdict of ["valid", "repairable", "salvaged", "rejected", "over-limit"]) {
    assert.ok(await page.isVisible(`#verdicts dt:has(.${verdict}) + dd`));
  }
  await shoot(page, "empty");
  for (const [name, verdict] of
    [["Clean", "valid"], ["Hidden script", "repairable"], ["Broken", "rejected"]]) {
    await page.getByRole("button", { name, exact: true }).click();
    await shows(page, verdict);
    assert.match(await page.getByRole("status").ariaSnapshot(), RegExp(`\\.bmp: ${verdict} \\w`));
    assert.ok(await page.locator("img").evaluate((image) => image.decode().then(() => true)));
    assert.equal(await page.isVisible("#save"), verdict !== "rejected");
    await shoot(page, verdict);
  }
});

pageTest("it saves what the program writes", async (page) => {
  await choose(page, upload, "repairable");
  assert.deepEqual(await saved(page), ["upload-clean.bmp", sanitized("--preset=documents", upload)]);

  await choose(page, overrun, "rejected");
  await page.uncheck("#defuse");
  await page.check("#salvage");
  await shows(page, "salvaged");
  assert.deepEqual((await saved(page))[1], sanitized("--salvage", overrun));

  await choose(page, seed("forms/ico_canonical.bmp"), "valid");
  const [name, icon] = await saved(page);
  assert.match(name, /-clean\.ico$/);
  assert.deepEqual(icon, sanitized("--ico", seed("forms/ico_canonical.bmp")));
});

pageTest("a file's name and bytes stay text, and stay as they are", async (page) => {
  const name = "<img src=x onerror=alert(42)> --salvage.bmp";
  const buffer = Buffer.concat([picture(4, 4), Buffer.from("           --dib <b>42</b>")]);
  await choose(page, { name, buffer, mimeType: "image/bmp" }, "repairable");
  assert.equal(await page.textContent("#report h1"), name);
  assert.match(await page.textContent("#trailing-data pre"), / --dib <b>42<\/b>/);
});

pageTest("a report that could lead away from the page is not shown", async (page) => {
  for (const markup of ['<meta http-equiv="refresh" content="0;about:blank">',
    '<a href="about:blank">', '<svg><a xlink:href="about:blank">']) {
    // No file is known to get its markup into a report.
    await page.evaluate((markup) => {
      DOMParser.prototype.parseFromString = () => Document.parseHTMLUnsafe(`<p>${markup}`);
    }, markup);
    await page.setInputFiles("#file", upload);
    await fails(page, "leads away");
  }
});

pageTest("while it works it says so, and shows no earlier verdict", async (page) => {
  await choose(page, upload, "repairable");
  // Hold the next job back, and take WebAssembly from the page's own thread.
  await page.evaluate(() => {
    delete WebAssembly.Instance;
    const { postMessage } = Worker.prototype;
    Worker.prototype.postMessage = function (...words) {
      Worker.prototype.postMessage = postMessage;
      window.finishHeldJob = () => new Promise((resolve) => {
        this.addEventListener("message", ({ data }) => data.result && resolve());
        postMessage.apply(this, words);
      });
    };
  });
  await page.setInputFiles("#file", overrun);
  assert.equal(await page.textContent("#status"), "Checking overrun.bmp…");
  assert.ok(await page.isVisible("progress"));
  assert.equal(await page.innerHTML("#report"), "");

  // The slow file's result must not replace that of a later one.
  await choose(page, upload, "repairable");
  await page.evaluate(() => window.finishHeldJob());
  await saved(page);
  assert.equal(await page.textContent("#report h1"), "upload.bmp");
  assert.equal(await page.isVisible("progress"), false);
});

pageTest("a file that is too large is refused unread", async (page, t) => {
  const file = path.join(temporaryFolder(t), "vast.bmp");
  fs.writeFileSync(file, "BM");
  await page.evaluate(() => delete Blob.prototype.slice);
  for (const size of [2 ** 30, 2 ** 33]) {
    fs.truncateSync(file, size);
    await page.setInputFiles("#file", file);
    await fails(page, "needs the command line");
  }
});

pageTest("the same path can be chosen again after it has changed", async (page, t) => {
  const file = path.join(temporaryFolder(t), "same.bmp");
  fs.copyFileSync(upload, file);
  await choose(page, file, "repairable");
  fs.copyFileSync(overrun, file);
  await choose(page, file, "rejected");

  fs.rmSync(file);
  await page.check("#salvage");
  await fails(page, "choose it again");
});

pageTest("a drop on the report is checked, and any other drop gets a message", async (page) => {
  await choose(page, upload, "repairable");
  await drop(page, "#report .bar", [overrun]);
  await shows(page, "rejected");

  await drop(page, "#report .bar", [upload, overrun]);
  await fails(page, "Those are 2 files");
  assert.equal(await page.innerHTML("#report"), "");
  await drop(page, "#drop", [path.dirname(upload)]);
  await fails(page, "That is a folder");
  await drop(page, "#drop", [], [{ mimeType: "text/plain", data: "42" }]);
  await fails(page, "That is not a file");
});

pageTest("options and files add no history, and Back keeps the report", async (page) => {
  const entries = () => page.evaluate(() => history.length);
  const atFirst = await entries();
  await choose(page, upload, "repairable");
  await choose(page, overrun, "rejected");
  await page.click(".bar a.gap");
  await page.locator("tr:target").waitFor();
  await page.check("#salvage");
  await shows(page, "salvaged");
  assert.equal(await entries(), atFirst + 1);
  await page.goBack();
  assert.equal(page.url(), address);
  await shows(page, "salvaged");
});

pageTest("advice names a checkbox, or the command line", async (page) => {
  const advises = (text) => page.locator("#report").getByText(text).first().waitFor();
  await choose(page, overrun, "rejected");
  await advises("the “Salvage” checkbox");

  await choose(page, seed("faults/spare-bits-set.bmp"), "valid");
  await advises("the “Spare alpha” checkbox");
  await page.check("#spare-alpha");
  assert.deepEqual((await saved(page))[1],
    sanitized("--preset=documents", "--spare-alpha", seed("faults/spare-bits-set.bmp")));

  const buffer = picture(4, 4).subarray(14);
  await choose(page, { name: "packed.dib", buffer, mimeType: "image/bmp" }, "rejected");
  await advises("--dib (command line only)");
});

pageTest("what defusing does to a valid file is tied to its checkbox", async (page) => {
  await choose(page, { name: "photo.bmp", buffer: picture(8, 8), mimeType: "image/bmp" }, "valid");
  assert.match(await page.textContent("#cost"), /^The “Defuse” checkbox moves some colours by 1\./);

  const scan = seed("forms/canonical_1bit.bmp");
  await choose(page, scan, "valid");
  const [exact, defused] = [sanitized(scan), sanitized("--preset=documents", scan)];
  assert.match(await page.textContent("#cost"), RegExp(`from ${exact.length} to ${defused.length} bytes`));

  await page.uncheck("#defuse");
  assert.deepEqual((await saved(page))[1], exact);
  assert.equal(await page.isVisible("#cost"), false);
});

pageTest("on a phone the page scrolls as one, and nothing is off to the right", async (page) => {
  await shoot(page, "phone-empty");
  for (const [file, verdict] of [[overrun, "rejected"], [upload, "repairable"]]) {
    await choose(page, file, verdict);
    const { y, height } = await page.locator("#report .headline").boundingBox();
    assert.ok(y >= 0 && y + height <= PHONE.viewport.height, "the verdict is in view");
    assert.deepEqual(await page.evaluate((width) => [...document.querySelectorAll("main *")]
      .filter((each) => !each.matches("#status, #file") && each.clientWidth > 0)
      .filter((each) => each.getBoundingClientRect().right > width ||
        (each.matches("pre, .table") && each.scrollWidth > each.clientWidth))
      .map((each) => each.outerHTML.slice(0, 60)), PHONE.viewport.width), []);
  }
  await shoot(page, "phone");
  await page.locator("footer").scrollIntoViewIfNeeded();
  assert.ok((await page.locator("#options").boundingBox()).y < -PHONE.viewport.height);
}, PHONE);

pageTest("each pin can be tapped, and its diagnostic leads to the map and back", async (page) => {
  await choose(page, upload, "repairable");
  const { diagnostics } = JSON.parse(program("check", "--json", "--preset=documents", upload).stdout);
  assert.ok(new Set(diagnostics.map(({ offset }) => offset)).size < diagnostics.length);
  for (const { code } of diagnostics) {
    const pin = page.locator(".pins").getByRole("link", { name: code });
    const { width, height } = await pin.boundingBox();
    assert.ok(Math.min(width, height) >= 24);
    await pin.tap();
    await page.tap(`#${code}:target a`);
    await page.tap("table :target");
    await page.locator(`#${code}:target`).waitFor();
  }
}, PHONE);
