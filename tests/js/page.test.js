// The page in real Chromium, and its main job in Firefox. The screenshots go to build/js.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";
import { pathToFileURL } from "node:url";

import { sanitize } from "bmpsan";

import { launchChromium, launchFirefox } from "./browser.js";
import { bitmapMember, icon, pngMember } from "./icons.js";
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
const named = (name, buffer) => ({ name, buffer: Buffer.from(buffer), mimeType: "image/bmp" });
const card = (page) => page.innerText("#report header > div");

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
  await page.locator(selector).scrollIntoViewIfNeeded();
  const { x, y } = await page.locator(selector).boundingBox();
  const session = await page.context().newCDPSession(page);
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await session.send("Input.dispatchDragEvent",
      { type, x: x + 5, y: y + 5, data: { items, files, dragOperationsMask: 1 } });
  }
}

pageTest("the PNG checkbox saves a PNG, with no word of defusing", async (page) => {
  await page.check("#png");
  await choose(page, upload, "repairable");
  const [name, bytes] = await saved(page);
  assert.equal(name, "upload-clean.png");
  assert.deepEqual(bytes, Buffer.from(sanitize(read(upload), { format: "png" }).data));
  assert.match(await card(page), RegExp(`The clean PNG .* ${bytes.length} bytes`));
  assert.doesNotMatch(await card(page), /Defuse|moved/);
  await shoot(page, "png");
});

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
  assert.deepEqual((await saved(page))[1], sanitized("--defuse=false", "--salvage", overrun));

  await choose(page, seed("forms/ico_canonical.bmp"), "valid");
  const [name, bytes] = await saved(page);
  assert.match(name, /-clean\.ico$/);
  assert.deepEqual(bytes, sanitized("--defuse=false", "--ico", seed("forms/ico_canonical.bmp")));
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
    Worker.prototype.postMessage = () => Worker.prototype.postMessage = postMessage;
  });
  await page.setInputFiles("#file", overrun);
  assert.equal(await page.textContent("#status"), "Checking overrun.bmp…");
  assert.ok(await page.isVisible("progress"));
  assert.equal(await page.innerHTML("#report"), "");

  await choose(page, upload, "repairable");
  await saved(page);
  assert.equal(await page.textContent("#report h1"), "upload.bmp");
  assert.equal(await page.isVisible("progress"), false);
});

pageTest("a check that a later choice has replaced is stopped", async (page) => {
  // No job gets its input, so a worker is busy until it is ended.
  await page.evaluate(() => {
    const { postMessage, terminate } = Worker.prototype;
    window.busy = new Set();
    window.resume = () => Object.assign(Worker.prototype, { postMessage, terminate });
    Worker.prototype.postMessage = function () { window.busy.add(this); };
    Worker.prototype.terminate = function () {
      window.busy.delete(this);
      terminate.call(this);
    };
  });
  await page.setInputFiles("#file", overrun);
  for (let click = 0; click < 6; click++) {
    await page.click("#spare-alpha");
    assert.equal(await page.evaluate(() => window.busy.size), 1);
  }
  await page.evaluate(() => void window.resume());
  await page.check("#salvage");
  await shows(page, "salvaged");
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

test("another file leaves no fragment of the last, for Back or for Forward", async (t) => {
  const page = await browser.newPage();
  t.after(() => page.close());
  await page.goto(`${address}#pasted`);
  assert.equal(await page.evaluate(() => location.href), address);
  await choose(page, upload, "repairable");
  await page.click(".bar a.trailer");
  await page.click("tr:target a");
  await page.locator(".fault:target").waitFor();

  await choose(page, overrun, "rejected");
  await page.waitForURL(address);
  await page.evaluate(() => new Promise((resolve) => {
    addEventListener("hashchange", () => location.hash === "" && resolve());
    history.forward();
  }));
  await shows(page, "rejected");
  await page.goBack();
  assert.equal(page.url(), "about:blank");
});

const RED = [255, 0, 0];
const GREEN = [0, 255, 0];
const BLUE = [0, 0, 255];

/** For each picture of the report: its class, its true width, and its first pixel. */
const picturesOn = (page) => page.$$eval(".members figure",
  (figures) => Promise.all(figures.map(async (figure) => {
    const image = figure.querySelector("img");
    await image.decode();
    const context = new OffscreenCanvas(1, 1).getContext("2d");
    context.drawImage(image, 0, 0);
    return [figure.className, image.naturalWidth, [...context.getImageData(0, 0, 1, 1).data].slice(0, 3)];
  })));

const threeSizes = icon([
  bitmapMember(16, 32, RED), bitmapMember(32, 24, GREEN), bitmapMember(32, 32, BLUE),
  bitmapMember(48, 32, GREEN)]);
const PICTURES_OF_THREE_SIZES =
  [["kept", 16, RED], ["dropped", 32, GREEN], ["kept", 32, BLUE], ["kept", 48, GREEN]];

pageTest("each picture of an icon is drawn, and marked as kept or dropped", async (page) => {
  await choose(page, named("three.ico", threeSizes), "valid");
  assert.deepEqual(await picturesOn(page), PICTURES_OF_THREE_SIZES);
  assert.match(await page.innerText(".members .dropped"), /dropped, because member 2 has the same size/);
  await shoot(page, "icon");
});

pageTest("an icon's pictures are counted alike everywhere", async (page) => {
  const bitmaps = [8, 16, 24, 32, 40].flatMap(
    (side) => [bitmapMember(side, 24, RED), bitmapMember(side, 32, RED)]);
  const pngs = await Promise.all([pngMember(48), pngMember(64)]);
  await page.setInputFiles("#file", named("twelve.ico", icon([...bitmaps, ...pngs])));
  await page.locator(".members").waitFor();
  assert.equal(await page.locator(".members figure").count(), 12);
  const text = await page.innerText("#report");
  assert.match(text, /the icon has 12 pictures/);
  assert.match(text, /64 x 64, PNG: kept/);
  assert.deepEqual([...new Set(text.match(/\d+ pictures/g))], ["12 pictures"]);
  assert.doesNotMatch(text, /member \d+ of \d/i);
});

pageTest("the card says all that the saved file loses or changes", async (page) => {
  const nine = icon([16, 32, 48].flatMap(
    (side) => [24, 32, 24].map((bits) => bitmapMember(side, bits, [60, 0, 0]))));
  await choose(page, named("nine.ico", nine), "valid");
  assert.match(await page.innerText(".headline"), /but the clean file has only 3 of its 9 pictures/);
  assert.deepEqual(await page.locator("header li").allInnerTexts(),
    ["some colours moved by 1, by the “Defuse” checkbox", "6 of 9 pictures dropped"]);

  await choose(page, named("more.ico", Buffer.concat([nine, Buffer.from("42 and more")])), "repairable");
  assert.match(await card(page), /6 of 9 pictures dropped\s+the file goes on for 11 bytes .*\(dropped\)/);
});

pageTest("text is first called text, and is quoted as it is", async (page) => {
  for (const text of ["BMW,320d,2019,41000", "CITY,COUNTRY,POPULATION", "use --salvage", 'a" --dib "b']) {
    await page.setInputFiles("#file", named(text.slice(0, 3), `${text}\nmore\n`));
    await page.locator("#report h1", { hasText: text.slice(0, 3) }).waitFor();
    assert.equal(await page.textContent(".headline"),
      `rejected This is not a BMP; it looks like plain text, and begins with "${text}".`);
    assert.doesNotMatch(await page.innerText("#report"), /checkbox|command line/);
  }
});

pageTest("a refusal says if defusing would lift it", async (page) => {
  const script = picture(8, 8);
  script.write("<?php echo 6*7; ?>", 54);
  await page.uncheck("#defuse");
  await choose(page, named("script.bmp", script), "rejected");
  assert.match(await card(page), /the “Defuse” checkbox would let it be saved/);
  await page.check("#defuse");
  await page.locator("#save").waitFor();
  assert.match(await card(page), /Without the “Defuse” checkbox, this file is refused/);

  // Here defusing is not enough.
  await page.uncheck("#defuse");
  await page.setInputFiles("#file", named("cut.bmp", script.subarray(0, -30)));
  await page.locator("#report h1", { hasText: "cut.bmp" }).waitFor();
  assert.doesNotMatch(await card(page), /would let it be saved/);
});

pageTest("its words are explained, and its numbers are written in one way", async (page) => {
  await page.getByRole("button", { name: "Clean", exact: true }).click();
  await shows(page, "valid");
  assert.match(await card(page), /canonical, which means that cleaning it gives the same bytes/);

  const grows = icon([bitmapMember(48, 24, RED)]);
  await page.setInputFiles("#file", named("grows.ico", grows));
  await page.locator(".members").waitFor();
  const text = await page.innerText("#report");
  assert.match(text, /Each picture in this file is called a member/);
  assert.match(text, RegExp(`${grows.length} bytes`));
  assert.doesNotMatch(text, /\d,\d{3}/);
});

test("in Firefox it checks a file, draws its pictures, and offers what the program writes", async (t) => {
  const firefox = await launchFirefox();
  t.after(() => firefox.close());
  const page = await firefox.newPage();
  await page.goto(address);
  // The policy forbids fetching the link, so this keeps the file that it is made of.
  await page.evaluate(() => {
    const { createObjectURL } = URL;
    window.blobs = {};
    URL.createObjectURL = (blob) => {
      const url = createObjectURL(blob);
      window.blobs[url] = blob;
      return url;
    };
  });
  const check = async (file, verdict) => {
    await (await page.$("#file")).uploadFile(file);
    await page.waitForSelector(`#report .badge.${verdict}`);
  };
  await check(upload, "repairable");
  const offered = await page.$eval("#save",
    async ({ href }) => [...new Uint8Array(await window.blobs[href].arrayBuffer())]);
  assert.deepEqual(Buffer.from(offered), sanitized("--preset=documents", upload));

  const file = path.join(temporaryFolder(t), "three.ico");
  fs.writeFileSync(file, threeSizes);
  await check(file, "valid");
  assert.deepEqual(await picturesOn(page), PICTURES_OF_THREE_SIZES);
  await check(overrun, "rejected");
});

pageTest("advice names a checkbox, or the command line", async (page) => {
  const advises = (text) => page.locator("#report").getByText(text).first().waitFor();
  await choose(page, overrun, "rejected");
  await advises("the “Salvage” checkbox");

  const buffer = picture(4, 4).subarray(14);
  await choose(page, { name: "packed.dib", buffer, mimeType: "image/bmp" }, "rejected");
  await advises("--dib (command line only)");
});

pageTest("the fourth byte is declared as alpha on request", async (page, t) => {
  const bytes = picture(4, 4);
  bytes.writeUInt32LE(3, 18);
  bytes.writeUInt16LE(32, 28);
  const file = path.join(temporaryFolder(t), "toolbar.bmp");
  fs.writeFileSync(file, bytes);
  await choose(page, file, "valid");
  assert.deepEqual((await saved(page))[1], sanitized(file));
  await page.check("#spare-alpha");
  assert.deepEqual((await saved(page))[1], sanitized("--spare-alpha", file));
});

pageTest("what defusing does to a file is tied to its checkbox", async (page) => {
  await choose(page, { name: "photo.bmp", buffer: picture(8, 8), mimeType: "image/bmp" }, "valid");
  assert.match(await card(page), /some colours moved by 1, by the “Defuse” checkbox/);

  await choose(page, upload, "repairable");
  assert.match(await card(page), /depth raised to 8 bits, by the “Defuse” checkbox/);
  const exact = sanitized("--defuse=false", upload);
  assert.match(await page.textContent("#cost"), RegExp(`then has ${exact.length} bytes`));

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
