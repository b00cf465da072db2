// Other people's tools, which take too long to install for every change.
// `tools/dev test-package npm --toolchains` runs this, and so does a release.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";

import * as vite from "vite";

import { launchChromium, titleAfter, userScript } from "./browser.js";
import { node, overrun, upload } from "./support.js";
import { compileUser } from "./types.js";

function writeProject(folder, files) {
  fs.mkdirSync(folder);
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(path.join(folder, name), text);
}

for (const version of ["5.0", "5.6"]) {
  test(`the types compile under TypeScript ${version}`, () => {
    const typescript = `node_modules/typescript-${version}`;
    compileUser(typescript, "node16", "node16");
    compileUser(typescript, "commonjs", "node10");
    compileUser(typescript, "esnext", "bundler");
  });
}

test("Jest runs it with no configuration", () => {
  writeProject("with-jest", {
    "package.json": "{}",
    "user.test.js": `
      const { readFileSync } = require("node:fs");
      const { check, isBmp, Refused, sanitize, sanitizeAsync } = require("bmpsan");
      const [good, bad] = ${JSON.stringify([upload, overrun])}.map((name) => readFileSync(name));
      test("calls", async () => {
        expect(isBmp(good)).toBe(true);
        expect(check(await new Blob([good]).arrayBuffer()).verdict).toBe("repairable");
        expect(sanitize(good, { scrub: true }).report.verdict).toBe("repairable");
        expect(await sanitizeAsync(good)).toEqual(sanitize(good));
        await expect(sanitizeAsync(bad)).rejects.toBeInstanceOf(Refused);
      });`,
  });
  const results = node("node_modules/jest/bin/jest.js", "--projects", "with-jest", "--json");
  assert.equal(JSON.parse(results).numPassedTests, 1);
});

test("Vite builds it without a warning, and serves it", async (t) => {
  writeProject("with-vite", {
    "index.html": '<script type="module" src="/user.js"></script>',
    "user.js": userScript("bmpsan"),
  });
  const browser = await launchChromium();
  t.after(() => browser.close());

  const logger = vite.createLogger("warn");
  const settings = { root: "with-vite", customLogger: logger, logLevel: "warn" };
  // The module alone is larger than the size at which Vite advises to split a bundle.
  const { output } = await vite.build({ ...settings, build: { chunkSizeWarningLimit: 2000 } });
  assert.equal(await titleAfter(browser, `with-vite/dist/${output[0].fileName}`),
    "repairable | repairable");

  const server = await vite.createServer({ ...settings, server: { host: "127.0.0.1" } });
  t.after(() => server.close());
  await server.listen();
  const page = await browser.newPage();
  await page.goto(server.resolvedUrls.local[0]);
  assert.equal(await page.locator("title").textContent(), "repairable | repairable");
  assert.equal(logger.hasWarned, false);
});
